#include "dsp/fft.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

void hfv_fft_make_thread_safe(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fftwf_make_planner_thread_safe);
}

static void *aligned_zeros(size_t bytes) {
    void *memory = fftwf_malloc(bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

static fftwf_plan make_plan(hfv_fft *fft, hfv_fft_kind kind) {
    const int size = (int)fft->size;
    if (kind == HFV_FFT_REAL_FORWARD) {
        if (!fft->real || !fft->out) return NULL;
        return fftwf_plan_dft_r2c_1d(size, fft->real, fft->out, FFTW_ESTIMATE);
    }
    if (kind == HFV_FFT_REAL_INVERSE) {
        if (!fft->in || !fft->real) return NULL;
        return fftwf_plan_dft_c2r_1d(size, fft->in, fft->real, FFTW_ESTIMATE);
    }
    if (!fft->in || !fft->out) return NULL;
    const int sign = kind == HFV_FFT_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD;
    return fftwf_plan_dft_1d(size, fft->in, fft->out, sign, FFTW_ESTIMATE);
}

hfv_fft *hfv_fft_create(size_t size, hfv_fft_kind kind) {
    hfv_fft_make_thread_safe();
    hfv_fft *fft = calloc(1, sizeof *fft);
    if (!fft) return NULL;
    fft->size = size;
    if (kind != HFV_FFT_REAL_FORWARD) fft->in = aligned_zeros(size * sizeof *fft->in);
    if (kind != HFV_FFT_REAL_INVERSE) fft->out = aligned_zeros(size * sizeof *fft->out);
    if (!fft->in || !fft->out) fft->real = aligned_zeros(size * sizeof *fft->real);
    fft->plan = make_plan(fft, kind);
    if (fft->plan) return fft;
    hfv_fft_destroy(fft);
    return NULL;
}

void hfv_fft_run(hfv_fft *fft) {
    fftwf_execute(fft->plan);
}

void hfv_fft_destroy(hfv_fft *fft) {
    if (!fft) return;
    if (fft->plan) fftwf_destroy_plan(fft->plan);
    fftwf_free(fft->in);
    fftwf_free(fft->out);
    fftwf_free(fft->real);
    free(fft);
}
