/* FFTW plans with their buffers. No transform is scaled. */
#ifndef HFV_DSP_FFT_H
#define HFV_DSP_FFT_H

#include <complex.h>
#include <stddef.h>

typedef enum {
    HFV_FFT_FORWARD,      /* `in` to `out` */
    HFV_FFT_INVERSE,      /* `in` to `out` */
    HFV_FFT_REAL_FORWARD, /* `real` to the first size / 2 + 1 of `out` */
    HFV_FFT_REAL_INVERSE  /* the first size / 2 + 1 of `in`, which it spoils, to `real` */
} hfv_fft_kind;

typedef struct {
    size_t size;
    float complex *in, *out; /* Zero at first. NULL where the kind has no use for them. */
    float *real;
    struct fftwf_plan_s *plan;
} hfv_fft;

hfv_fft *hfv_fft_create(size_t size, hfv_fft_kind kind); /* NULL without memory. */
void hfv_fft_run(hfv_fft *fft);
void hfv_fft_destroy(hfv_fft *fft); /* Accepts NULL. */

/* Call before creating a liquid-dsp object that plans transforms of its own. */
void hfv_fft_make_thread_safe(void);

#endif
