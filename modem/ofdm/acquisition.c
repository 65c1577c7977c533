/* Two stages. Products of each bin with itself a symbol earlier need no timing and no channel, and
 * pick one hypothesis cheaply. A coherent fit of one or two paths to its pilots then decides, by a
 * generalised likelihood ratio. Only the bins' phases are used, so no interference can dominate. */
#include "modem/ofdm/acquisition.h"

#include "dsp/lanes.h"

#include <stdlib.h>

enum {
    FFT = HFV_OFDM_FFT,
    PILOTS = HFV_OFDM_PILOTS,
    PATTERN = HFV_OFDM_PATTERN,
    SHIFTS = 64, /* Whole tones: 880 Hz either way of the channel's middle. */
    BINS = 128,  /* From -64. */
    DELAYS = 2 * PILOTS,
    DOPPLERS = 5
};

/* Noise passes the first stage once in a hundred tries. Less costs time; more costs depth. */
static const float least_deflection = 11;
/* In nats. All the hypotheses of ten hours amount to 27. See bench_neural. */
static const double least_significance = 33;
/* A side lobe of a signal out of range, or another version, fits far worse than its prefix. Over
 * few symbols it fits better. */
static const float least_fit_over_correlation = 0.4f, side_lobe_symbols = 1.5f;
static const double doppler_step_hz = 1.5;

typedef struct {
    float real[BINS], imaginary[BINS];
} bin_row;

typedef struct {
    bool inverted;
    int shift, newest_place;
    float complex sum;
} hypothesis;

typedef struct {
    double significance, doppler_hz, delay;
    float explained;
} path_fit;

struct hfv_ofdm_acquisition {
    hfv_fft *fft;
    float complex pilots[PATTERN][PILOTS];
    float complex steps[PATTERN][PILOTS]; /* From the symbol before. */
    float complex delay_turns[DELAYS][PILOTS];
    int symbols;
    bin_row rows[HFV_OFDM_MOST_ACQUIRED]; /* The newest first. */
    bin_row products[PATTERN];            /* By age. */
};

hfv_ofdm_acquisition *hfv_ofdm_acquisition_create(void) {
    hfv_ofdm_acquisition *acquisition = calloc(1, sizeof *acquisition);
    if (!acquisition) return NULL;
    for (int pilot = 0; pilot < PILOTS; pilot++) {
        for (int place = 0; place < PATTERN; place++)
            acquisition->pilots[place][pilot] =
                hfv_ofdm_pilot(pilot) * hfv_ofdm_pattern(place, hfv_ofdm_pilot_tone(pilot));
        for (int place = 0; place < PATTERN; place++)
            acquisition->steps[place][pilot] =
                acquisition->pilots[place][pilot] *
                conjf(acquisition->pilots[hfv_wrap(place - 1, PATTERN)][pilot]);
        /* The prefix's timing is right when the window lies half a prefix early. */
        const double early = HFV_OFDM_PREFIX / 2.0 * hfv_ofdm_pilot_tone(pilot) / FFT;
        for (int delay = 0; delay < DELAYS; delay++)
            acquisition->delay_turns[delay][pilot] =
                hfv_phasor((double)((delay - PILOTS) * pilot) / DELAYS + early);
    }
    acquisition->fft = hfv_fft_create(FFT, HFV_FFT_FORWARD);
    if (acquisition->fft) return acquisition;
    free(acquisition);
    return NULL;
}

void hfv_ofdm_acquisition_destroy(hfv_ofdm_acquisition *acquisition) {
    if (!acquisition) return;
    hfv_fft_destroy(acquisition->fft);
    free(acquisition);
}

HFV_VECTORISED static void keep_phases(const float complex *restrict bins, bin_row *restrict row) {
    for (int half = 0; half < 2; half++) {
        const float *pairs = (const float *)(bins + (half ? 0 : FFT - BINS / 2));
        for (int i = 0; i < BINS / 2; i++) {
            const float real = pairs[2 * i], imaginary = pairs[2 * i + 1];
            const float scale = 1 / sqrtf(real * real + imaginary * imaginary + HFV_SILENT_POWER);
            row->real[half * BINS / 2 + i] = scale * real;
            row->imaginary[half * BINS / 2 + i] = scale * imaginary;
        }
    }
}

HFV_VECTORISED static void add_products(const bin_row *restrict later,
                                        const bin_row *restrict earlier, bin_row *restrict sums) {
    for (int i = 0; i < BINS; i++) {
        sums->real[i] +=
            later->real[i] * earlier->real[i] + later->imaginary[i] * earlier->imaginary[i];
        sums->imaginary[i] +=
            later->imaginary[i] * earlier->real[i] - later->real[i] * earlier->imaginary[i];
    }
}

static void read_symbols(hfv_ofdm_acquisition *acquisition, const hfv_baseband *baseband,
                         hfv_ofdm_sync sync) {
    memset(acquisition->products, 0, sizeof acquisition->products);
    for (int age = 0; age < acquisition->symbols; age++) {
        hfv_ofdm_transform(baseband, &sync, acquisition->fft);
        keep_phases(acquisition->fft->out, &acquisition->rows[age]);
        if (age > 0)
            add_products(&acquisition->rows[age - 1], &acquisition->rows[age],
                         &acquisition->products[(age - 1) % PATTERN]);
        hfv_ofdm_advance(&sync, -1, -HFV_OFDM_SAMPLES);
    }
}

static int bin_of(const hypothesis *guess, int pilot) {
    const int from_middle = hfv_ofdm_pilot_tone(pilot) - HFV_OFDM_MIDDLE_TONE;
    return BINS / 2 + guess->shift + (guess->inverted ? -from_middle : from_middle);
}

static float complex bin_at(const hfv_ofdm_acquisition *acquisition, const hypothesis *guess,
                            int age, int pilot) {
    const bin_row *row = &acquisition->rows[age];
    return hfv_complex(row->real[bin_of(guess, pilot)], row->imaginary[bin_of(guess, pilot)]);
}

/* As the baseband has it. */
static float complex pilot_of(const hfv_ofdm_acquisition *acquisition, const hypothesis *guess,
                              int age, int pilot) {
    const float complex sent =
        acquisition->pilots[hfv_wrap(guess->newest_place - age, PATTERN)][pilot];
    return guess->inverted ? conjf(sent) : sent;
}

/* Adds to each of SHIFTS sums the bin that far above `bin`, turned. */
HFV_VECTORISED static void add_turned(const bin_row *restrict row, int bin, float cosine,
                                      float sine, bin_row *restrict sums) {
    const float *x = row->real + bin, *y = row->imaginary + bin;
    for (int i = 0; i < SHIFTS; i++) {
        sums->real[i] += cosine * x[i] - sine * y[i];
        sums->imaginary[i] += cosine * y[i] + sine * x[i];
    }
}

/* Tries every shift from `guess`'s own, and keeps a better one in `best`. */
static void try_shifts(const hfv_ofdm_acquisition *acquisition, const hypothesis *guess,
                       hypothesis *best) {
    bin_row sums = {0};
    for (int age = 0; age < PATTERN; age++) {
        const float complex *steps =
            acquisition->steps[hfv_wrap(guess->newest_place - age, PATTERN)];
        for (int pilot = 0; pilot < PILOTS; pilot++)
            add_turned(&acquisition->products[age], bin_of(guess, pilot), crealf(steps[pilot]),
                       guess->inverted ? cimagf(steps[pilot]) : -cimagf(steps[pilot]), &sums);
    }
    for (int i = 0; i < SHIFTS; i++) {
        const float complex sum = hfv_complex(sums.real[i], sums.imaginary[i]);
        if (hfv_power(sum) > hfv_power(best->sum))
            *best = (hypothesis){guess->inverted, guess->shift + i, guess->newest_place, sum};
    }
}

/* Of `explained`, the share of `count` values' power that `freedom` fitted ones account for. */
static double significance(double explained, int count, int freedom) {
    const double ratio = -(count - freedom) * log(fmax(1 - explained, 1e-3));
    return ratio <= freedom ? 0 : ratio - freedom - freedom * log(ratio / freedom);
}

/* Each path may have another gain in each period of the pattern. */
static path_fit fit_paths(float complex (*by_delay)[DELAYS], int symbols, double doppler_hz) {
    float complex turns[PATTERN];
    for (int i = 0; i < PATTERN; i++) turns[i] = hfv_phasor(i * doppler_hz * HFV_OFDM_SYMBOL_S);
    float share[DELAYS] = {0};
    const int blocks = (symbols + PATTERN - 1) / PATTERN, count = symbols * PILOTS;
    for (int first = 0; first < symbols; first += PATTERN) {
        const int length = hfv_clamp_int(symbols - first, 1, PATTERN);
        float complex gains[DELAYS] = {0};
        for (int i = 0; i < length; i++)
            for (int delay = 0; delay < DELAYS; delay++)
                gains[delay] += turns[i] * by_delay[first + i][delay];
        for (int delay = 0; delay < DELAYS; delay++)
            share[delay] += hfv_power(gains[delay]) / (float)(length * PILOTS * count);
    }
    int first = 0;
    for (int delay = 1; delay < DELAYS; delay++)
        first = share[delay] > share[first] ? delay : first;
    /* Delays an even number of steps apart are orthogonal. */
    int second = (first + 2) % DELAYS;
    for (int delay = first % 2; delay < DELAYS; delay += 2)
        if (delay != first && share[delay] > share[second]) second = delay;
    const float both = share[first] + share[second];
    const double alone = significance(share[first], count, blocks);
    const double paired = significance(both, count, 2 * blocks) - 2;
    const double middle = paired > alone ? (first + second) / 2.0 : first;
    return (path_fit){fmax(alone, paired), doppler_hz, (middle - PILOTS) * FFT / (6 * DELAYS),
                      both};
}

static path_fit fit_pilots(const hfv_ofdm_acquisition *acquisition, const hypothesis *guess) {
    float complex by_delay[HFV_OFDM_MOST_ACQUIRED][DELAYS] = {0};
    for (int age = 0; age < acquisition->symbols; age++) {
        /* The mixer was off by the shift, which turns the symbols against each other. */
        const float complex unturn =
            hfv_phasor((double)(age * guess->shift * HFV_OFDM_PREFIX) / FFT);
        for (int pilot = 0; pilot < PILOTS; pilot++) {
            const float complex gain = bin_at(acquisition, guess, age, pilot) * unturn *
                                       conjf(pilot_of(acquisition, guess, age, pilot));
            for (int delay = 0; delay < DELAYS; delay++)
                by_delay[age][delay] +=
                    (guess->inverted ? conjf(gain) : gain) * acquisition->delay_turns[delay][pilot];
        }
    }
    path_fit best = {0};
    for (int step = -(DOPPLERS / 2); step <= DOPPLERS / 2; step++) {
        const path_fit fit = fit_paths(by_delay, acquisition->symbols, step * doppler_step_hz);
        if (fit.significance > best.significance) best = fit;
    }
    return best;
}

/* How much of the pilots' bins repeats from one period of the pattern to the next. */
static float repetition(const hfv_ofdm_acquisition *acquisition, const hypothesis *guess) {
    const int pairs = acquisition->symbols - PATTERN;
    float mean_square = 0;
    for (int pilot = 0; pairs > 1 && pilot < PILOTS; pilot++) {
        float complex sum = 0;
        for (int age = 0; age < pairs; age++)
            sum += bin_at(acquisition, guess, age, pilot) *
                   conjf(bin_at(acquisition, guess, age + PATTERN, pilot));
        mean_square += (hfv_power(sum) - (float)pairs) / (float)(PILOTS * pairs * (pairs - 1));
    }
    return sqrtf(hfv_maxf(mean_square, 0));
}

/* Steady tones and idle patterns repeat their chance fit in every period, which is no new evidence.
 * Gives how many periods are worth one. */
static double redundancy(const hfv_ofdm_acquisition *acquisition, const hypothesis *guess,
                         float explained) {
    const float unexplained = repetition(acquisition, guess) - 1.3f * explained - 0.05f;
    return 1 + fmax(unexplained, 0) * ((double)acquisition->symbols / PATTERN - 1) / 0.6;
}

bool hfv_ofdm_acquire(hfv_ofdm_acquisition *acquisition, const hfv_baseband *baseband,
                      const hfv_prefix_peak *peak, int symbols, hfv_ofdm_find *found) {
    acquisition->symbols = symbols;
    read_symbols(acquisition, baseband, peak->sync);
    hypothesis best = {0};
    for (int inverted = 0; inverted < 2; inverted++)
        for (int place = 0; place < PATTERN; place++)
            try_shifts(acquisition, &(hypothesis){inverted, -SHIFTS / 2, place, 0}, &best);
    if (hfv_power(best.sum) < least_deflection * (float)(PILOTS * (symbols - 1))) return false;

    const path_fit fit = fit_pilots(acquisition, &best);
    if (fit.significance < least_significance * redundancy(acquisition, &best, fit.explained) ||
        fit.explained <
            (least_fit_over_correlation + side_lobe_symbols / (float)symbols) * peak->correlation)
        return false;
    const double tone_hz = peak->sync.tone_hz + best.shift * HFV_OFDM_SPACING_HZ;
    found->signal_share = hfv_minf(hfv_maxf(fit.explained, peak->correlation), 0.98f);
    found->sync = (hfv_ofdm_sync){.symbol = best.newest_place,
                                  .start = peak->sync.start + fit.delay,
                                  .inverted = best.inverted,
                                  .tone_hz = (best.inverted ? -tone_hz : tone_hz) + fit.doppler_hz};
    return true;
}
