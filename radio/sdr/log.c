#include "radio/sdr/log.h"

#include <SoapySDR/Logger.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* SoapySDR has one handler for the whole program, and passes it nothing of the caller's. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char last[400];
static bool last_is_error;

static void keep(const SoapySDRLogLevel level, const char *message) {
    pthread_mutex_lock(&lock);
    if (level <= SOAPY_SDR_ERROR || (level == SOAPY_SDR_WARNING && !last_is_error)) {
        snprintf(last, sizeof last, "%.*s", (int)strcspn(message, "\r\n"), message);
        last_is_error = level <= SOAPY_SDR_ERROR;
    }
    pthread_mutex_unlock(&lock);
}

static void register_handler(void) {
    SoapySDR_registerLogHandler(keep);
}

void hfv_sdr_log_clear(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_handler);
    pthread_mutex_lock(&lock);
    last[0] = '\0';
    last_is_error = false;
    pthread_mutex_unlock(&lock);
}

bool hfv_sdr_log_has_error(void) {
    pthread_mutex_lock(&lock);
    const bool has_error = last_is_error;
    pthread_mutex_unlock(&lock);
    return has_error;
}

bool hfv_sdr_log_quote(hfv_error *error) {
    pthread_mutex_lock(&lock);
    if (last[0]) hfv_fail(error, "%s; the driver said: %s", error->text, last);
    pthread_mutex_unlock(&lock);
    return false;
}
