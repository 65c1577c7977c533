/* MIL-STD-188-113, 5.1. Tables I and II are checked code by code in tests/vocoder/test_ulaw.c. */
#include "dsp/maths.h"
#include "tests/support/converter_limits.h"
#include "vocoder/ulaw/ulaw.h"

#include <stdlib.h>

static const test_converter pcm = {.codec = HFV_CODEC_ULAW};
enum { TEST_HZ = 1004, TOP_HZ = HFV_SPEECH_RATE_HZ / 2 };

/* 5.1.2: a sine at 0 dBm0 just reaches the outermost interval. */
static double peak_at(double dbm0) {
    return 7903.0 / HFV_ULAW_FULL_SCALE * hfv_db_to_amplitude(dbm0);
}

static void measure_filters(test_limits *limits) {
    static const test_band table_3[] = {{20, 300, {-0.5, INFINITY}},
                                        {300, 3000, {-0.5, 0.5}},
                                        {3000, 3400, {-0.5, 3}},
                                        {3400, 6000, {-0.5, INFINITY}}};
    const double peak = peak_at(-3), reference_db = test_loss_db(pcm, TEST_HZ, peak);
    test_limit_begin(limits, "5.1.3.3", (test_range){15, INFINITY}, "dB", "Loss at 50 and 60 Hz");
    test_limit_record(limits, test_loss_db(pcm, 50, peak) - reference_db);
    test_limit_record(limits, test_loss_db(pcm, 60, peak) - reference_db);
    for (size_t i = 0; i < HFV_COUNT(table_3); i++)
        test_limit_band(limits, "Table III", pcm, table_3[i], peak, reference_db);
}

/* The input is silent but for a dc bias, as a sound card's would be. */
static void measure_idle_channel(test_limits *limits) {
    const test_samples bias = test_tone(0, 0.01);
    const test_bits bits = test_converter_encode(pcm, bias);
    const test_samples output = test_converter_decode(pcm, bits);
    test_limit_begin(limits, "5.1.3.4.5", (test_range){-7, 7}, "levels", "Code when idle");
    for (size_t i = TEST_MARGIN_SAMPLES; i < TEST_TONE_SAMPLES - TEST_MARGIN_SAMPLES; i++) {
        const uint8_t *code = bits.data + 8 * i;
        int level = 0;
        for (int bit = 1; bit < 8; bit++) level = 2 * level + !code[bit];
        test_limit_record(limits, code[0] ? level : -level);
    }
    test_limit_begin(limits, "5.1.3.6.2", (test_range){-INFINITY, -70}, "dBm0", "Idle noise");
    test_limit_record(limits, test_ratio_db(test_level_of(output), peak_at(0)));
    free(bias.data);
    free(bits.data);
    free(output.data);
}

typedef struct {
    int from_dbm0, to_dbm0;
    double limit_db;
} level_row;

static void measure_linearity(test_limits *limits) {
    static const level_row table_4[] = {{0, -40, 0.5}, {-41, -53, 1}, {-54, -58, 3}};
    for (const level_row *row = table_4; row < table_4 + HFV_COUNT(table_4); row++) {
        test_limit_begin(limits, "Table IV", (test_range){-row->limit_db, row->limit_db}, "dB",
                         "Gain, %d to %d dBm0", row->from_dbm0, row->to_dbm0);
        for (int dbm0 = row->from_dbm0; dbm0 >= row->to_dbm0; dbm0--)
            test_limit_record(limits, -test_loss_db(pcm, TEST_HZ, peak_at(dbm0)));
    }
}

/* The telephone network's C-message curve, in straight lines between these points. */
static double c_message_weight(int hz) {
    static const struct {
        int hz;
        double db;
    } curve[] = {{0, -80},     {60, -55.7},  {100, -42.5}, {200, -25.1}, {300, -16.3},
                 {400, -11.2}, {500, -7.7},  {600, -5.0},  {700, -2.8},  {800, -1.3},
                 {900, -0.3},  {1000, 0},    {1200, -0.4}, {1500, -1.2}, {2500, -1.1},
                 {2800, -2.0}, {3000, -3.0}, {3300, -5.1}, {3500, -7.1}, {4000, -14.6}};
    size_t i = 1;
    while (curve[i].hz < hz) i++;
    const double along = (double)(hz - curve[i - 1].hz) / (curve[i].hz - curve[i - 1].hz);
    return hfv_db_to_power(curve[i - 1].db + along * (curve[i].db - curve[i - 1].db));
}

static double signal_to_noise_db(int tone_hz, int dbm0) {
    const test_samples output = test_converter_tone(pcm, tone_hz, peak_at(dbm0));
    double *powers = test_spectrum_of(output), noise = 0;
    for (int hz = 0; hz <= TOP_HZ; hz++)
        if (hz != tone_hz) noise += powers[hz] * c_message_weight(hz);
    const double ratio_db = hfv_power_to_db(powers[tone_hz] / noise);
    free(powers);
    free(output.data);
    return ratio_db;
}

/* At every level with the preferred tone, and at each row's lowest with the band's edges too. */
static void measure_quantising_noise(test_limits *limits) {
    static const level_row table_5[] = {{0, -33, 33}, {-34, -43, 27}, {-44, -48, 22}};
    for (const level_row *row = table_5; row < table_5 + HFV_COUNT(table_5); row++) {
        test_limit_begin(limits, "Table V", (test_range){row->limit_db, INFINITY}, "dB",
                         "Signal to noise, %d to %d dBm0", row->from_dbm0, row->to_dbm0);
        for (int dbm0 = row->from_dbm0; dbm0 >= row->to_dbm0; dbm0--)
            test_limit_record(limits, signal_to_noise_db(TEST_HZ, dbm0));
        test_limit_record(limits, signal_to_noise_db(303, row->to_dbm0));
        test_limit_record(limits, signal_to_noise_db(3397, row->to_dbm0));
    }
}

static double power_between(const double *powers, int low_hz, int high_hz) {
    double sum = 0;
    for (int hz = low_hz; hz <= high_hz; hz++) sum += powers[hz];
    return sum;
}

/* Appendix D, 40.2 */
static void measure_four_tone_distortion(test_limits *limits) {
    static const int tones_hz[] = {857, 863, 1372, 1388};
    float sum[TEST_TONE_SAMPLES] = {0};
    for (size_t tone = 0; tone < HFV_COUNT(tones_hz); tone++) {
        const test_samples part = test_tone(tones_hz[tone], peak_at(-13) / 2);
        for (size_t i = 0; i < TEST_TONE_SAMPLES; i++) sum[i] += part.data[i];
        free(part.data);
    }
    const test_samples output =
        test_converter_loop(pcm, (test_samples){.data = sum, .count = TEST_TONE_SAMPLES});
    double *powers = test_spectrum_of(output);
    const double signal = power_between(powers, 857, 863) + power_between(powers, 1372, 1388);
    const double second = power_between(powers, 503, 537) + power_between(powers, 2223, 2257);
    test_limit_begin(limits, "5.1.3.6.5", (test_range){35, INFINITY}, "dB",
                     "Signal to second-order distortion");
    test_limit_record(limits, hfv_power_to_db(signal / second));
    test_limit_begin(limits, "5.1.3.6.5", (test_range){40, INFINITY}, "dB",
                     "Signal to third-order distortion");
    test_limit_record(limits, hfv_power_to_db(signal / power_between(powers, 1877, 1923)));
    free(powers);
    free(output.data);
}

static double complex response_at(int hz) {
    const test_samples output = test_converter_tone(pcm, hz, peak_at(-13));
    const double complex response = test_tone_in(output, hz);
    free(output.data);
    return response;
}

static void measure_delay_distortion(test_limits *limits, int low_hz, int high_hz, double most_us) {
    const int aperture_hz = 21;
    double least_s = INFINITY, most_s = -INFINITY;
    for (int hz = low_hz; hz <= high_hz; hz += 250) {
        const double radians = carg(response_at(hz - aperture_hz) / response_at(hz + aperture_hz));
        const double delay_s = radians / (HFV_TAU * 2 * aperture_hz);
        least_s = fmin(least_s, delay_s);
        most_s = fmax(most_s, delay_s);
    }
    test_limit_begin(limits, "5.1.3.6.6", (test_range){-INFINITY, most_us}, "µs",
                     "Delay distortion, %d to %d Hz", low_hz, high_hz);
    test_limit_record(limits, 1e6 * (most_s - least_s));
}

test_limits test_pcm_limits(void) {
    test_limits limits = {0};
    measure_filters(&limits);
    measure_idle_channel(&limits);
    measure_linearity(&limits);
    measure_quantising_noise(&limits);
    measure_four_tone_distortion(&limits);
    measure_delay_distortion(&limits, 500, 3000, 400);
    measure_delay_distortion(&limits, 1000, 2500, 175);
    return limits;
}
