/* Triangular weights between values at a few frequencies and the bins of a 512-point spectrum. */
#ifndef HFV_VOCODER_NEURAL_KNOTS_H
#define HFV_VOCODER_NEURAL_KNOTS_H

enum { HFV_SPECTRUM_FFT = 512, HFV_SPECTRUM_BINS = HFV_SPECTRUM_FFT / 2 + 1, HFV_MOST_KNOTS = 48 };

typedef struct {
    int count;
    int below[HFV_SPECTRUM_BINS];
    float upper_share[HFV_SPECTRUM_BINS];
    float bins_each[HFV_MOST_KNOTS];
} hfv_knots;

void hfv_knots_init(hfv_knots *knots, const float *hz, int count);
void hfv_knots_interpolate(const hfv_knots *knots, const float *values,
                           float bins[HFV_SPECTRUM_BINS]);
void hfv_knots_average(const hfv_knots *knots, const float bins[HFV_SPECTRUM_BINS], float *values);

#endif
