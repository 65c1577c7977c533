/* Small numeric helpers. */
#ifndef HFV_DSP_MATHS_H
#define HFV_DSP_MATHS_H

#include <complex.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>

#define HFV_PI 3.14159265358979323846
#define HFV_TAU (2 * HFV_PI)
/* Added to a power that may be zero. Its square is still a normal float. */
#define HFV_SILENT_POWER 1e-18f
#define HFV_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Builds a static function for each x86-64 vector width, to be chosen when the program loads.
 * ThreadSanitizer cannot start under that choice, and ARM64 always has its vectors. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 &&          \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define HFV_VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define HFV_VECTORISED
#endif

/* Unlike fminf() and fmaxf(), these become one vector instruction. */
static inline float hfv_minf(float a, float b) {
    return a < b ? a : b;
}

static inline float hfv_maxf(float a, float b) {
    return a > b ? a : b;
}

/* NaN becomes `low`. */
static inline float hfv_clampf(float value, float low, float high) {
    return hfv_minf(hfv_maxf(value, low), high);
}

static inline double hfv_clamp(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

static inline int hfv_clamp_int(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

static inline size_t hfv_min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

/* The remainder in [0, modulus), for negative values too. */
static inline int hfv_wrap(int64_t value, int modulus) {
    const int rest = (int)(value % modulus);
    return rest < 0 ? rest + modulus : rest;
}

/* A caller's sample made safe: zero if not finite, and small enough for its powers to fit. */
static inline float hfv_safe_sample(float sample) {
    const float limit = 1e5f;
    const float clamped = hfv_clampf(sample, -limit, limit); /* Without a branch, it vectorises. */
    return fabsf(sample) < INFINITY ? clamped : 0;
}

/* glibc gives CMPLXF() to gcc only. */
static inline float complex hfv_complex(float real, float imaginary) {
    const union {
        float parts[2];
        float complex whole;
    } number = {{real, imaginary}};
    return number.whole;
}

static inline float hfv_power(float complex z) {
    return crealf(z) * crealf(z) + cimagf(z) * cimagf(z);
}

static inline float hfv_energy(const float complex *samples, int count) {
    float energy = 0;
    for (int i = 0; i < count; i++) energy += hfv_power(samples[i]);
    return energy;
}

/* What lies past the whole number below `value`. */
static inline double hfv_fraction(double value) {
    return value - floor(value);
}

/* For printing with one decimal: it never gives "-0.0". */
static inline double hfv_round_tenths(double value) {
    return round(10 * value) / 10 + 0.0;
}

/* The unit phasor at `turns` of a circle. */
static inline float complex hfv_phasor(double turns) {
    const float radians = (float)(HFV_TAU * hfv_fraction(turns));
    return hfv_complex(cosf(radians), sinf(radians));
}

/* Silence reads -300 dB, not minus infinity. */
static inline double hfv_power_to_db(double power) {
    return 10 * log10(fmax(power, 1e-30));
}

static inline double hfv_db_to_power(double db) {
    return pow(10, db / 10);
}

static inline double hfv_db_to_amplitude(double db) {
    return pow(10, db / 20);
}

#endif
