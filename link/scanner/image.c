#include "link/scanner/image.h"

#include "dsp/maths.h"

enum { REACH = 64, BINS = 2 * REACH + 1 }; /* About 900 Hz either way. */

static const double most_power_share = 0.1;
static const double least_coherence = 0.05; /* Chance gives about 0.001. */

bool hfv_is_image(const hfv_spectrogram *spectrogram, double center_hz, double start_s) {
    const int middle = (int)lround(center_hz / spectrogram->bin_hz);
    const double oldest = (double)(spectrogram->blocks - spectrogram->kept_blocks);
    double complex product = 0;
    double energy = 0, mirror_energy = 0;
    for (int64_t block = (int64_t)fmax(start_s / spectrogram->hop_s, fmax(oldest, 0));
         block < spectrogram->blocks; block++) {
        float complex bins[BINS], mirror[BINS];
        hfv_spectrogram_read(spectrogram, block, middle - REACH, BINS, bins);
        hfv_spectrogram_read(spectrogram, block, -middle - REACH, BINS, mirror);
        for (int i = 0; i < BINS; i++) product += bins[i] * mirror[BINS - 1 - i];
        energy += hfv_energy(bins, BINS);
        mirror_energy += hfv_energy(mirror, BINS);
    }
    return energy < most_power_share * mirror_energy &&
           cabs(product) > sqrt(least_coherence * energy * mirror_energy);
}
