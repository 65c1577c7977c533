#include "link/scanner/ghosts.h"

#include "dsp/maths.h"

enum { REACH = 76, BINS = 2 * REACH + 1 }; /* About as wide as the 39 tones. */

/* Looser limits hide worse images, and more real signals that lie opposite a strong one
 * (bench_scanner). */
static const double most_power_share = 0.1;
static const double least_coherence = 0.05; /* Chance gives about 0.001. */

static int64_t first_block(const hfv_spectrogram *spectrogram, double start_s) {
    const double oldest = fmax((double)(spectrogram->blocks - spectrogram->kept_blocks), 0);
    return (int64_t)fmax(start_s / spectrogram->hop_s, oldest);
}

static void read_channel(const hfv_spectrogram *spectrogram, int64_t block, double center_hz,
                         float complex bins[BINS]) {
    const int middle = (int)lround(center_hz / spectrogram->bin_hz);
    hfv_spectrogram_read(spectrogram, block, middle - REACH, BINS, bins);
}

bool hfv_is_image(const hfv_spectrogram *spectrogram, double center_hz, double start_s) {
    double complex product = 0;
    double energy = 0, mirror_energy = 0;
    for (int64_t block = first_block(spectrogram, start_s); block < spectrogram->blocks; block++) {
        float complex bins[BINS], mirror[BINS];
        read_channel(spectrogram, block, center_hz, bins);
        read_channel(spectrogram, block, -center_hz, mirror);
        for (int i = 0; i < BINS; i++) product += bins[i] * mirror[BINS - 1 - i];
        energy += hfv_energy(bins, BINS);
        mirror_energy += hfv_energy(mirror, BINS);
    }
    return energy < most_power_share * mirror_energy &&
           cabs(product) > sqrt(least_coherence * energy * mirror_energy);
}

/* A sum of logarithms, so that a carrier counts for little. */
static double channel_level(const hfv_spectrogram *spectrogram, double center_hz, double start_s) {
    float powers[BINS] = {0};
    for (int64_t block = first_block(spectrogram, start_s); block < spectrogram->blocks; block++) {
        float complex bins[BINS];
        read_channel(spectrogram, block, center_hz, bins);
        for (int i = 0; i < BINS; i++) powers[i] += hfv_power(bins[i]);
    }
    double level_db = 0;
    for (int i = 0; i < BINS; i++) level_db += hfv_power_to_db(powers[i]);
    return level_db;
}

bool hfv_is_better_centered(const hfv_spectrogram *spectrogram, double rival_hz, double center_hz,
                            double start_s) {
    return channel_level(spectrogram, rival_hz, start_s) >
           channel_level(spectrogram, center_hz, start_s);
}
