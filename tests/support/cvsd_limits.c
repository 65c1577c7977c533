/* MIL-STD-188-113, 5.2 */
#include "dsp/maths.h"
#include "tests/support/converter_limits.h"
#include "vocoder/cvsd/loop.h"

#include <stdlib.h>

enum { PATTERN_HZ = 800, TEST_HZ = 804, CYCLE_SAMPLES = HFV_SPEECH_RATE_HZ / PATTERN_HZ };
enum { SWITCH_SAMPLE = TEST_TONE_SAMPLES / 2 };

typedef struct {
    int rate_bps;
    uint64_t quiet_pattern, loud_pattern; /* Table VI: one cycle of 800 Hz each. */
    test_band bands[6];                   /* Table VII */
    double idle_dbm0;                     /* Table VIII */
} rate_limits;

static const rate_limits at_16k = {16000,
                                   0xDB492,
                                   0xFB412,
                                   {{20, 300, {-1.5, INFINITY}},
                                    {300, 1000, {-1.5, 1.5}},
                                    {1000, 2600, {-5, 1.5}},
                                    {2600, 4200, {-5, INFINITY}},
                                    {4200, 12000, {25, INFINITY}}},
                                   -40};

static const rate_limits at_32k = {32000,
                                   0xDB54924AB6,
                                   0xFDAA10255E,
                                   {{20, 300, {-1, INFINITY}},
                                    {300, 1400, {-1, 1}},
                                    {1400, 2600, {-3, 1}},
                                    {2600, 3400, {-3, 2}},
                                    {3400, 4200, {-3, INFINITY}},
                                    {4200, 12000, {25, INFINITY}}},
                                   -50};

static double peak_at(double dbm0) {
    return HFV_CVSD_REFERENCE_PEAK * hfv_db_to_amplitude(dbm0);
}

/* The decoder's output for one pattern, changing to another at SWITCH_SAMPLE. */
static test_samples decode_patterns(test_converter cvsd, uint64_t first, uint64_t second) {
    const size_t length = (size_t)cvsd.cvsd_rate_bps / PATTERN_HZ;
    test_bits bits = {0};
    for (size_t sample = 0; sample < TEST_TONE_SAMPLES; sample += CYCLE_SAMPLES) {
        const uint64_t pattern = sample < SWITCH_SAMPLE ? first : second;
        for (size_t i = length; i-- > 0;) test_keep_bits(&bits, &(uint8_t){pattern >> i & 1}, 1);
    }
    const test_samples output = test_converter_decode(cvsd, bits);
    free(bits.data);
    return output;
}

/* The size of the 800 Hz tone over the cycle that is centred on `sample`. */
static double envelope_at(test_samples signal, size_t sample) {
    double complex sum = 0;
    for (size_t i = sample - CYCLE_SAMPLES / 2; i < sample + CYCLE_SAMPLES / 2; i++)
        sum += signal.data[i] * hfv_phasor((double)i / CYCLE_SAMPLES);
    return 2 * cabs(sum) / CYCLE_SAMPLES;
}

/* From the switch until the envelope passes `share` of the louder side's level. Frees `signal`. */
static double time_to_reach_ms(test_samples signal, double share, bool rising) {
    const size_t steady = rising ? SWITCH_SAMPLE + 1000 : 1000, span = 1000;
    double target = 0;
    for (size_t i = 0; i < span; i++)
        target += share * envelope_at(signal, steady + i) / (double)span;
    size_t waited = 0;
    while (waited < span && (envelope_at(signal, SWITCH_SAMPLE + waited) < target) == rising)
        waited++;
    free(signal.data);
    return 1000.0 * (double)waited / HFV_SPEECH_RATE_HZ;
}

static void measure_time_constants(test_limits *limits, int rate_bps) {
    hfv_cvsd_loop loop = hfv_cvsd_loop_start(rate_bps);
    for (int i = 0; i < rate_bps / 10; i++) hfv_cvsd_loop_clock(&loop, true);
    const hfv_cvsd_loop charged = loop;
    int bits = 0;
    for (; loop.step > charged.step / M_E; bits++) hfv_cvsd_loop_clock(&loop, bits % 2);
    test_limit_begin(limits, "5.2.3.6", (test_range){4, 6}, "ms", "Syllabic time constant");
    test_limit_record(limits, 1000.0 * bits / rate_bps);

    /* Two loops that differ only in their integrators draw together at its rate. */
    hfv_cvsd_loop emptied = loop = charged;
    emptied.output = 0;
    for (bits = 0; loop.output - emptied.output > charged.output / M_E; bits++) {
        hfv_cvsd_loop_clock(&loop, bits % 2);
        hfv_cvsd_loop_clock(&emptied, bits % 2);
    }
    test_limit_begin(limits, "5.2.3.7", (test_range){0.75, 1.25}, "ms", "Integrator time constant");
    test_limit_record(limits, 1000.0 * bits / rate_bps);
}

static double mean_step(int rate_bps, uint64_t pattern) {
    const int length = rate_bps / PATTERN_HZ, settling_cycles = 80;
    hfv_cvsd_loop loop = hfv_cvsd_loop_start(rate_bps);
    double sum = 0;
    for (int cycle = 0; cycle <= settling_cycles; cycle++) {
        for (int i = length; i-- > 0;) {
            hfv_cvsd_loop_clock(&loop, pattern >> i & 1);
            if (cycle == settling_cycles) sum += loop.step;
        }
    }
    return sum / length;
}

/* The paragraph's 12 to 21 cannot hold together with Table VI: see docs/conformance.md. */
static void measure_compression(test_limits *limits, const rate_limits *rate) {
    test_limit_begin(limits, "5.2.3.5", (test_range){8, 9}, "to 1",
                     "Compression, against the assumed limit");
    test_limit_record(limits, mean_step(rate->rate_bps, rate->loud_pattern) /
                                  mean_step(rate->rate_bps, rate->quiet_pattern));
}

static void measure_duty_cycle(test_limits *limits, test_converter cvsd) {
    const test_samples tone = test_tone(TEST_HZ, peak_at(0));
    const test_bits bits = test_converter_encode(cvsd, tone);
    size_t runs = 0;
    for (size_t i = 2; i < bits.count; i++)
        runs += bits.data[i] == bits.data[i - 1] && bits.data[i] == bits.data[i - 2];
    /* The standard's 0.30 has no tolerance: this is what rounds to it. */
    test_limit_begin(limits, "5.2.3.8", (test_range){29.5, 30.5}, "%", "Duty cycle at 0 dBm0");
    test_limit_record(limits, 100.0 * (double)runs / (double)bits.count);
    free(tone.data);
    free(bits.data);
}

static void measure_pattern(test_limits *limits, test_converter cvsd, uint64_t pattern, int percent,
                            double dbm0) {
    const test_samples output = decode_patterns(cvsd, pattern, pattern);
    test_limit_begin(limits, "Table VI", (test_range){dbm0 - 1, dbm0 + 1}, "dBm0",
                     "800 Hz from the %d %% pattern", percent);
    test_limit_record(limits, test_ratio_db(cabs(test_tone_in(output, PATTERN_HZ)), peak_at(0)));
    free(output.data);
}

static void measure_speeds(test_limits *limits, test_converter cvsd, const rate_limits *rate) {
    const uint64_t quiet = rate->quiet_pattern, loud = rate->loud_pattern;
    test_limit_begin(limits, "5.2.3.9.2", (test_range){9, 14}, "ms", "Decoder's rise to 90 %%");
    test_limit_record(limits, time_to_reach_ms(decode_patterns(cvsd, quiet, loud), 0.9, true));
    test_limit_begin(limits, "5.2.3.9.2", (test_range){6, 9}, "ms", "Decoder's fall to 10 %%");
    test_limit_record(limits, time_to_reach_ms(decode_patterns(cvsd, loud, quiet), 0.1, false));

    const test_samples tone = test_tone(TEST_HZ, peak_at(0));
    for (size_t i = 0; i < SWITCH_SAMPLE; i++) tone.data[i] *= (float)hfv_db_to_amplitude(-24);
    /* "Within 9 to 14 ms" is read as a deadline here: see docs/conformance.md. */
    test_limit_begin(limits, "5.2.3.10.1", (test_range){-INFINITY, 14}, "ms", "Companding speed");
    test_limit_record(limits, time_to_reach_ms(test_converter_loop(cvsd, tone), 0.9, true));
    free(tone.data);
}

static void measure_losses(test_limits *limits, test_converter cvsd, const rate_limits *rate) {
    test_limit_begin(limits, "5.2.3.10.2", (test_range){-2, 2}, "dB", "Loss at 800 Hz, 0 dBm0");
    test_limit_record(limits, test_loss_db(cvsd, TEST_HZ, peak_at(0)));
    const double reference_db = test_loss_db(cvsd, TEST_HZ, peak_at(-15));
    for (size_t i = 0; i < HFV_COUNT(rate->bands) && rate->bands[i].to_hz; i++)
        test_limit_band(limits, "Table VII", cvsd, rate->bands[i], peak_at(-15), reference_db);
}

/* A burst comes first, so that the loop has to find its own way back to idling. */
static void measure_idle_channel(test_limits *limits, test_converter cvsd,
                                 const rate_limits *rate) {
    const test_samples burst = test_tone(TEST_HZ, peak_at(0));
    for (size_t i = TEST_MARGIN_SAMPLES / 4; i < burst.count; i++) burst.data[i] = 0;
    const test_samples idle = test_converter_loop(cvsd, burst);
    free(burst.data);
    test_limit_begin(limits, "Table VIII", (test_range){-INFINITY, rate->idle_dbm0}, "dBm0",
                     "Idle noise");
    test_limit_record(limits, test_ratio_db(test_level_of(idle), peak_at(0)));
    free(idle.data);
}

static double signal_to_noise_db(test_converter cvsd, int hz, int dbm0) {
    const test_samples output = test_converter_tone(cvsd, hz, peak_at(dbm0));
    const double tone = cabs(test_tone_in(output, hz)), all = test_level_of(output);
    free(output.data);
    return hfv_power_to_db(tone * tone / (all * all - tone * tone));
}

/* Their limits are in Figures 5 to 7, which the available copy lacks. */
static void measure_without_limits(test_limits *limits, test_converter cvsd) {
    const test_range unknown = {-INFINITY, INFINITY};
    const double reference_db = test_loss_db(cvsd, TEST_HZ, peak_at(-15));
    test_limit_begin(limits, "5.2.3.10.4", unknown, "dB", "Gain, 0 to -25 dBm0");
    for (int dbm0 = 0; dbm0 >= -25; dbm0 -= 5)
        test_limit_record(limits, reference_db - test_loss_db(cvsd, TEST_HZ, peak_at(dbm0)));
    test_limit_begin(limits, "5.2.3.10.6", unknown, "dB", "Signal to noise, 0 to -25 dBm0");
    for (int dbm0 = 0; dbm0 >= -25; dbm0 -= 5)
        test_limit_record(limits, signal_to_noise_db(cvsd, TEST_HZ, dbm0));
    test_limit_begin(limits, "5.2.3.10.7", unknown, "dB", "Signal to noise, 300 to 2600 Hz");
    for (int hz = 303; hz < 2610; hz += 460)
        test_limit_record(limits, signal_to_noise_db(cvsd, hz, -15));
}

test_limits test_cvsd_limits(int rate_bps) {
    const rate_limits *rate = rate_bps == at_16k.rate_bps ? &at_16k : &at_32k;
    const test_converter cvsd = {HFV_CODEC_CVSD, rate->rate_bps};
    test_limits limits = {0};
    measure_compression(&limits, rate);
    measure_time_constants(&limits, rate->rate_bps);
    measure_duty_cycle(&limits, cvsd);
    measure_pattern(&limits, cvsd, rate->quiet_pattern, 0, -24);
    measure_pattern(&limits, cvsd, rate->loud_pattern, 30, 0);
    measure_speeds(&limits, cvsd, rate);
    measure_losses(&limits, cvsd, rate);
    measure_idle_channel(&limits, cvsd, rate);
    measure_without_limits(&limits, cvsd);
    return limits;
}
