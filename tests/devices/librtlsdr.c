/* A stand-in for librtlsdr, under the real SoapyRTLSDR and rtl_tcp. It hears air.cf32: 25000
 * samples a second of IQ about 7177 kHz, repeated for ever from 1970 on.
 *
 *   DONGLE_PRODUCT   "Blog V4" reaches HF through its tuner; any other only by direct sampling
 *   DONGLE_PPM       how fast its crystal runs
 *   DONGLE_BROKEN    its USB strings cannot be read */
#include "tests/devices/stand_in.h"

#include <complex.h>
#include <math.h>
#include <rtl-sdr.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

enum { AIR_RATE_HZ = 25000, MOST_AIR_SAMPLES = 10 * AIR_RATE_HZ, USUAL_BUFFER_BYTES = 262144 };
static const double air_hz = 7177000, most_late_s = 2;

static struct rtlsdr_dev {
    _Atomic uint32_t frequency_hz, rate_hz;
    atomic_int ppm, direct;
    atomic_bool cancelled;
} dongle = {.rate_hz = 2048000};

static float complex air[MOST_AIR_SAMPLES + 1];
static size_t air_samples;

static bool is_v4(void) {
    return strcmp(setting("DONGLE_PRODUCT", ""), "Blog V4") == 0;
}

static void sample_air(uint8_t *bytes, size_t count, double utc_s, double rate_hz, double *turns) {
    const double error = (strtod(setting("DONGLE_PPM", "0"), NULL) - dongle.ppm) * 1e-6;
    const double offset_hz = air_hz - dongle.frequency_hz * (1 + error);
    const bool hears =
        air_samples > 0 && dongle.direct == (is_v4() ? 0 : 2) && fabs(offset_hz) < rate_hz / 2;
    memset(bytes, 127, 2 * count);
    if (!hears) return;
    double place = fmod(utc_s, (double)air_samples / AIR_RATE_HZ) * AIR_RATE_HZ;
    double complex mixer = 100 * cexp(2 * M_PI * I * *turns);
    const double complex step = cexp(2 * M_PI * I * offset_hz / rate_hz);
    for (size_t i = 0; i < count; i++, mixer *= step) {
        if (place >= (double)air_samples) place -= (double)air_samples;
        const size_t at = (size_t)place;
        const double complex z = (air[at] + (place - (double)at) * (air[at + 1] - air[at])) * mixer;
        bytes[2 * i] = (uint8_t)(128 + creal(z));
        bytes[2 * i + 1] = (uint8_t)(128 + cimag(z));
        place += AIR_RATE_HZ / rate_hz;
    }
    *turns = fmod(*turns + offset_hz / rate_hz * (double)count, 1);
}

int rtlsdr_read_async(rtlsdr_dev_t *dev, rtlsdr_read_async_cb_t cb, void *ctx, uint32_t buf_num,
                      uint32_t buf_len) {
    (void)buf_num;
    const uint32_t size = buf_len && buf_len % 512 == 0 ? buf_len : USUAL_BUFFER_BYTES;
    const uint32_t count = size / 2;
    uint8_t *bytes = malloc(size);
    double turns = 0, utc_s = utc_now();
    dev->cancelled = false; /* As in the real one, only a stream that runs can be cancelled. */
    while (bytes && !dev->cancelled) {
        if (utc_now() - utc_s > most_late_s) utc_s = utc_now(); /* Its process was stopped. */
        const double rate_hz = dev->rate_hz;
        sample_air(bytes, count, utc_s, rate_hz, &turns);
        utc_s += count / rate_hz;
        sleep_until(utc_s);
        cb(bytes, size, ctx);
    }
    free(bytes);
    return 0;
}

int rtlsdr_cancel_async(rtlsdr_dev_t *dev) {
    dev->cancelled = true;
    return 0;
}

int rtlsdr_open(rtlsdr_dev_t **dev, uint32_t index) {
    (void)index;
    FILE *file = fopen("air.cf32", "rbe");
    if (file) air_samples = fread(air, sizeof *air, MOST_AIR_SAMPLES, file);
    if (file) fclose(file);
    *dev = &dongle;
    return 0;
}

int rtlsdr_get_device_usb_strings(uint32_t index, char *manufact, char *product, char *serial) {
    (void)index;
    enum { SIZE = 256 };
    snprintf(manufact, SIZE, "%s", is_v4() ? "RTLSDRBlog" : "Realtek");
    snprintf(product, SIZE, "%s", setting("DONGLE_PRODUCT", "RTL2838UHIDIR"));
    snprintf(serial, SIZE, "00000001");
    return getenv("DONGLE_BROKEN") ? -3 : 0;
}

int rtlsdr_set_center_freq(rtlsdr_dev_t *dev, uint32_t freq) {
    note("frequency %u", freq);
    dev->frequency_hz = freq;
    return 0;
}

int rtlsdr_set_sample_rate(rtlsdr_dev_t *dev, uint32_t rate) {
    note("rate %u", rate);
    dev->rate_hz = rate;
    return 0;
}

int rtlsdr_set_freq_correction(rtlsdr_dev_t *dev, int ppm) {
    if (ppm == dev->ppm) return -2;
    note("ppm %d", ppm);
    dev->ppm = ppm;
    return 0;
}

int rtlsdr_set_direct_sampling(rtlsdr_dev_t *dev, int on) {
    note("direct %d", on);
    dev->direct = on;
    return 0;
}

int rtlsdr_get_tuner_gains(rtlsdr_dev_t *dev, int *gains) {
    (void)dev;
    static const int tenths_db[] = {0, 125, 297, 496};
    if (gains) memcpy(gains, tenths_db, sizeof tenths_db);
    return sizeof tenths_db / sizeof *tenths_db;
}

/* The rest only answer, or log. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters,bugprone-macro-parentheses) */
#define LOGS(what, function, name)                                                                 \
    int function(rtlsdr_dev_t *dev, int name) {                                                    \
        note(what " %d", name);                                                                    \
        return 0;                                                                                  \
    }

/* clang-format off */
GIVES(1, uint32_t rtlsdr_get_device_count(void))
GIVES("Generic RTL2832U OEM", const char *rtlsdr_get_device_name(uint32_t index))
GIVES(0, int rtlsdr_get_index_by_serial(const char *serial))
GIVES(0, int rtlsdr_close(rtlsdr_dev_t *dev))
GIVES(0, int rtlsdr_reset_buffer(rtlsdr_dev_t *dev))
GIVES(0, int rtlsdr_get_tuner_gain(rtlsdr_dev_t *dev))
GIVES(0, int rtlsdr_set_tuner_bandwidth(rtlsdr_dev_t *dev, uint32_t bw))
GIVES(0, int rtlsdr_set_tuner_if_gain(rtlsdr_dev_t *dev, int stage, int gain))
GIVES(0, int rtlsdr_set_xtal_freq(rtlsdr_dev_t *dev, uint32_t rtl_freq, uint32_t tuner_freq))
GIVES(dev->frequency_hz, uint32_t rtlsdr_get_center_freq(rtlsdr_dev_t *dev))
GIVES(dev->rate_hz, uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t *dev))
GIVES(dev->ppm, int rtlsdr_get_freq_correction(rtlsdr_dev_t *dev))
GIVES(is_v4() ? RTLSDR_TUNER_R828D : RTLSDR_TUNER_R820T,
      enum rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t *dev))
LOGS("gain", rtlsdr_set_tuner_gain, gain)
LOGS("manual", rtlsdr_set_tuner_gain_mode, manual)
LOGS("agc", rtlsdr_set_agc_mode, on)
LOGS("bias", rtlsdr_set_bias_tee, on)
LOGS("offset", rtlsdr_set_offset_tuning, on)
LOGS("test", rtlsdr_set_testmode, on)
/* NOLINTEND(misc-unused-parameters,bugprone-macro-parentheses) */
