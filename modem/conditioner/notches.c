#include "modem/conditioner/notches.h"

#include "dsp/fft.h"
#include "dsp/lanes.h"
#include "dsp/nco.h"
#include "dsp/window.h"

#include <stdlib.h>

enum {
    MAX_CARRIERS = 4,
    SPECTRUM = 256, /* 14 Hz bins, every 71 ms. */
    /* A line must stand above these bins on both sides, so that a comb of tones has none. */
    NEAREST_NEIGHBOUR = 3,
    FARTHEST_NEIGHBOUR = 17,
    STEADY_SPECTRA = 7, /* Longer than the preamble's opening tones. */
    OVERWHELMING_SPECTRA = 2,
    FAINT_BLOCKS = 30 /* A carrier is given up after this many. */
};

/* Lower bars notch fainter carriers sooner, and sometimes a tone (sim --carrier). */
static const float line_ratio = 3.5f, overwhelming_share = 0.3f;
/* Higher gains follow a carrier that wanders, and take more of the tones beside it (sim
 * --carrier). */
static const float amplitude_gain = 0.15f, frequency_gain = 0.008f; /* A notch about 5 Hz wide. */
/* Lower holds a notch through a carrier's fades, and for longer after it has gone (sim
 * --carrier). */
static const float faint_share = 0.02f;

typedef struct {
    double turns, turns_each;
    float complex amplitude;
    int faint_blocks;
} carrier;

struct hfv_notches {
    hfv_fft *fft;
    float window[SPECTRUM];
    int filled;
    uint8_t streaks[SPECTRUM]; /* How many spectra in a row had a line at each bin or beside it. */
    carrier carriers[MAX_CARRIERS];
    int count;
};

hfv_notches *hfv_notches_create(void) {
    hfv_notches *notches = calloc(1, sizeof *notches);
    if (!notches) return NULL;
    hfv_hann_centred(notches->window, SPECTRUM, SPECTRUM, 1);
    notches->fft = hfv_fft_create(SPECTRUM, HFV_FFT_FORWARD);
    if (notches->fft) return notches;
    free(notches);
    return NULL;
}

void hfv_notches_destroy(hfv_notches *notches) {
    if (!notches) return;
    hfv_fft_destroy(notches->fft);
    free(notches);
}

void hfv_notches_reset(hfv_notches *notches) {
    notches->filled = notches->count = 0;
    memset(notches->streaks, 0, sizeof notches->streaks);
}

/* A phase-locked loop. False once its carrier has gone. */
static bool cancel(carrier *line, float complex block[HFV_BASEBAND_BLOCK]) {
    float complex wave[HFV_BASEBAND_BLOCK], heard = 0;
    for (int i = 0; i < HFV_BASEBAND_BLOCK; i++) wave[i] = 1;
    hfv_nco_mix(wave, HFV_BASEBAND_BLOCK, line->turns, line->turns_each);
    for (int i = 0; i < HFV_BASEBAND_BLOCK; i++) heard += block[i] * conjf(wave[i]);
    heard /= HFV_BASEBAND_BLOCK;
    const float power = hfv_energy(block, HFV_BASEBAND_BLOCK) / HFV_BASEBAND_BLOCK;

    /* Cancelling a carrier that has just stopped would put it back. */
    if (hfv_power(line->amplitude) > 2 * power) line->amplitude = heard;
    for (int i = 0; i < HFV_BASEBAND_BLOCK; i++) block[i] -= line->amplitude * wave[i];

    const float known = hfv_power(line->amplitude);
    const float radians =
        cimagf(heard * conjf(line->amplitude)) / (hfv_maxf(known, power) + HFV_SILENT_POWER);
    line->turns = hfv_fraction(line->turns + HFV_BASEBAND_BLOCK * line->turns_each);
    line->turns_each += frequency_gain * radians / (HFV_TAU * HFV_BASEBAND_BLOCK);
    line->amplitude += amplitude_gain * (heard - line->amplitude);
    line->faint_blocks = known > faint_share * power ? 0 : line->faint_blocks + 1;
    return line->faint_blocks < FAINT_BLOCKS;
}

static float power_at(const float *power, int bin) {
    return power[(bin + SPECTRUM) % SPECTRUM];
}

static bool is_line(const float *power, int bin) {
    if (power[bin] < power_at(power, bin - 1) || power[bin] <= power_at(power, bin + 1))
        return false;
    for (int step = NEAREST_NEIGHBOUR; step <= FARTHEST_NEIGHBOUR; step++)
        if (power[bin] <
            line_ratio * hfv_maxf(power_at(power, bin - step), power_at(power, bin + step)))
            return false;
    return true;
}

static void add_carrier(hfv_notches *notches, const float *power, int bin) {
    const float below = sqrtf(power_at(power, bin - 1)), above = sqrtf(power_at(power, bin + 1));
    /* Exact for a Hann window. */
    const double fraction = 2 * (above - below) / (below + 2 * sqrtf(power[bin]) + above);
    const carrier found = {.turns_each = remainder((bin + fraction) / SPECTRUM, 1)};
    for (int i = 0; i < notches->count; i++) {
        if (fabs(notches->carriers[i].turns_each - found.turns_each) > 1.0 / SPECTRUM) continue;
        notches->carriers[i].turns_each = found.turns_each;
        return;
    }
    if (notches->count < MAX_CARRIERS) notches->carriers[notches->count++] = found;
}

static void look_for_carriers(hfv_notches *notches) {
    hfv_fft_run(notches->fft);
    float power[SPECTRUM];
    for (int bin = 0; bin < SPECTRUM; bin++) power[bin] = hfv_power(notches->fft->out[bin]);
    const float total = hfv_lane_sum(power, SPECTRUM);
    uint8_t streaks[SPECTRUM] = {0};
    for (int bin = 0; bin < SPECTRUM; bin++) {
        if (power[bin] * SPECTRUM <= 4 * total || !is_line(power, bin)) continue;
        const int streak = notches->streaks[bin] + 1;
        const bool overwhelming = power[bin] > overwhelming_share * total;
        if (streak >= (overwhelming ? OVERWHELMING_SPECTRA : STEADY_SPECTRA))
            add_carrier(notches, power, bin);
        else
            for (int step = -1; step <= 1; step++)
                streaks[(bin + step + SPECTRUM) % SPECTRUM] = (uint8_t)streak;
    }
    memcpy(notches->streaks, streaks, sizeof streaks);
}

void hfv_notches_run(hfv_notches *notches, float complex block[HFV_BASEBAND_BLOCK]) {
    for (int i = 0; i < notches->count;) {
        if (cancel(&notches->carriers[i], block))
            i++;
        else
            notches->carriers[i] = notches->carriers[--notches->count];
    }
    for (int i = 0; i < HFV_BASEBAND_BLOCK; i++)
        notches->fft->in[notches->filled + i] = block[i] * notches->window[notches->filled + i];
    notches->filled = (notches->filled + HFV_BASEBAND_BLOCK) % SPECTRUM;
    if (notches->filled == 0) look_for_carriers(notches);
}
