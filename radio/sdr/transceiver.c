#include "radio/sdr/transceiver.h"

#include "radio/sdr/dial.h"
#include "radio/sdr/log.h"
#include "radio/sdr/setup.h"
#include "radio/sdr/stream.h"

#include <SoapySDR/Errors.h>
#include <string.h>

static bool open_side(hfv_transceiver *radio, hfv_sdr_side *side, int direction, hfv_error *error) {
    return hfv_sdr_set_up(side, &radio->device, direction, error) &&
           hfv_sdr_stream_open(side, error);
}

bool hfv_transceiver_open(hfv_transceiver *radio, const char *name, bool receive, bool transmit,
                          const hfv_endpoint_options *options, hfv_error *error) {
    *radio = (hfv_transceiver){
        .device = {.name = name, .arguments = name + strlen(HFV_SDR_PREFIX), .options = *options},
        .control = PTHREAD_MUTEX_INITIALIZER,
        .reading = PTHREAD_MUTEX_INITIALIZER};
    hfv_sdr_device *device = &radio->device;
    const double hz = transmit ? options->dial_hz : hfv_frequency_of_interest_hz(options);
    if (!hfv_dial_check(name, hz, error)) return false;
    hfv_sdr_log_clear();
    if (transmit && !hfv_sdr_guard_start(&radio->guard, device->arguments, error)) return false;
    device->soapy = SoapySDRDevice_makeStrArgs(device->arguments);
    if (!device->soapy)
        return hfv_fail(error, "%s: cannot open it: %s", name, SoapySDRDevice_lastError()) ||
               hfv_sdr_log_quote(error) ||
               hfv_fail(error, "%s; see 'hfvoice devices'", error->text);
    device->quirks = hfv_sdr_quirks_of(device->soapy, device->arguments);
    if (!device->quirks->outlives_program) hfv_sdr_guard_end(&radio->guard);
    radio->half_duplex =
        receive && transmit && !SoapySDRDevice_getFullDuplex(device->soapy, SOAPY_SDR_TX, 0);
    return hfv_sdr_write_settings(device, true, error) &&
           (!receive || open_side(radio, &radio->rx, SOAPY_SDR_RX, error)) &&
           (!transmit || open_side(radio, &radio->tx, SOAPY_SDR_TX, error));
}

void hfv_transceiver_close(hfv_transceiver *radio) {
    hfv_sdr_stream_close(&radio->rx);
    hfv_sdr_stream_close(&radio->tx);
    if (radio->device.soapy) SoapySDRDevice_unmake(radio->device.soapy);
    hfv_sdr_guard_end(&radio->guard);
    pthread_mutex_destroy(&radio->control);
    pthread_mutex_destroy(&radio->reading);
}

bool hfv_transceiver_is_deaf(const hfv_transceiver *radio) {
    return radio->half_duplex && radio->transmitting;
}

static bool start(hfv_transceiver *radio, hfv_sdr_side *side, hfv_error *error) {
    if (radio->mistuned)
        return hfv_fail(error, "%s: it would not go back to its dial", radio->device.name);
    const bool apart =
        radio->rx.rate_hz != radio->tx.rate_hz || radio->rx.center_hz != radio->tx.center_hz;
    return (!radio->half_duplex || !apart || hfv_sdr_restore(side, error)) &&
           hfv_sdr_stream_start(side, error);
}

bool hfv_transceiver_start_receiving(hfv_transceiver *radio, hfv_error *error) {
    if (radio->receiving) return true;
    bool started = true;
    pthread_mutex_lock(&radio->control);
    if (!hfv_transceiver_is_deaf(radio)) {
        started = start(radio, &radio->rx, error);
        if (!started) hfv_sdr_stream_stop(&radio->rx);
        radio->receiving = started;
    }
    pthread_mutex_unlock(&radio->control);
    return started;
}

int hfv_transceiver_read(hfv_transceiver *radio, float *pairs, size_t capacity, double *time_ns) {
    pthread_mutex_lock(&radio->reading);
    const int code =
        radio->receiving ? hfv_sdr_stream_read(&radio->rx, pairs, capacity, time_ns) : 0;
    pthread_mutex_unlock(&radio->reading);
    return code;
}

static void stop_receiving(hfv_transceiver *radio) {
    if (!atomic_exchange(&radio->receiving, false)) return;
    pthread_mutex_lock(&radio->reading);
    hfv_sdr_stream_stop(&radio->rx);
    pthread_mutex_unlock(&radio->reading);
}

void hfv_transceiver_stop_receiving(hfv_transceiver *radio) {
    pthread_mutex_lock(&radio->control);
    stop_receiving(radio);
    pthread_mutex_unlock(&radio->control);
}

bool hfv_transceiver_start_transmitting(hfv_transceiver *radio, hfv_error *error) {
    if (radio->transmitting) return true;
    pthread_mutex_lock(&radio->control);
    radio->transmitting = true;
    hfv_sdr_guard_tell(&radio->guard, true);
    if (radio->half_duplex) stop_receiving(radio);
    const bool started = start(radio, &radio->tx, error);
    pthread_mutex_unlock(&radio->control);
    return started;
}

/* It takes no lock, so that a receiver that hangs cannot keep it on the air. The other thread
 * leaves the transmit side alone meanwhile. */
bool hfv_transceiver_stop_transmitting(hfv_transceiver *radio, hfv_error *error) {
    if (!radio->transmitting) return true;
    const int code = hfv_sdr_stream_stop(&radio->tx);
    if (code == 0) {
        hfv_sdr_guard_tell(&radio->guard, false);
    } else {
        hfv_fail(error, "THE SDR MAY STILL BE TRANSMITTING: %s did not stop (%s)",
                 radio->device.name, SoapySDR_errToStr(code));
        hfv_sdr_log_quote(error);
    }
    radio->transmitting = false;
    return code == 0;
}

bool hfv_transceiver_tune(hfv_transceiver *radio, hfv_sdr_side *side, double dial_hz,
                          hfv_error *error) {
    bool tuned = false, lost = false;
    pthread_mutex_lock(&radio->control);
    if (radio->transmitting && (side == &radio->tx || radio->half_duplex)) {
        hfv_fail(error, "%s cannot be tuned while it transmits", radio->device.name);
    } else {
        if (side == &radio->rx || radio->half_duplex) stop_receiving(radio);
        tuned = hfv_sdr_move(side, dial_hz, &lost, error);
        if (lost) radio->mistuned = true;
    }
    pthread_mutex_unlock(&radio->control);
    return tuned;
}
