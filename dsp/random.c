#include "dsp/random.h"

#include "dsp/lanes.h"

hfv_random hfv_random_start(uint64_t seed, uint64_t stream) {
    hfv_random random = {seed};
    random.state = hfv_random_bits(&random) ^ stream;
    random.state = hfv_random_bits(&random);
    return random;
}

/* The SplitMix64 generator of Steele, Lea and Flood. */
uint64_t hfv_random_bits(hfv_random *random) {
    uint64_t mixed = random->state += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ (mixed >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ (mixed >> 27)) * UINT64_C(0x94D049BB133111EB);
    return mixed ^ (mixed >> 31);
}

double hfv_random_uniform(hfv_random *random) {
    return (double)(hfv_random_bits(random) >> 11) * 0x1p-53;
}

/* Marsaglia's polar method. */
double hfv_random_gaussian(hfv_random *random) {
    for (;;) {
        const double x = 2 * hfv_random_uniform(random) - 1;
        const double y = 2 * hfv_random_uniform(random) - 1;
        const double square = x * x + y * y;
        if (square > 0 && square < 1) return x * sqrt(-2 * log(square) / square);
    }
}

HFV_VECTORISED static void scale_to_gaussians(const float *restrict squares, float *restrict values,
                                              size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] *= sqrtf(-2 * hfv_lane_log(squares[i]) / squares[i]);
}

/* The same in separate passes, so that no branch is mispredicted and the roots vectorise. */
void hfv_random_gaussians(hfv_random *random, float *values, size_t count) {
    enum { BATCH = 256 };
    hfv_random local = *random;
    while (count > 0) {
        const size_t batch = hfv_min_size(count, BATCH);
        float squares[BATCH] = {0};
        for (size_t kept = 0; kept < batch;) {
            const double x = 2 * hfv_random_uniform(&local) - 1;
            const double y = 2 * hfv_random_uniform(&local) - 1;
            const double square = x * x + y * y;
            values[kept] = (float)x;
            squares[kept] = (float)square;
            kept += (square > 0) & (square < 1);
        }
        scale_to_gaussians(squares, values, batch);
        values += batch;
        count -= batch;
    }
    *random = local;
}
