/* The postfilter: a gain for each frequency, twice a frame, that puts back some of what ten coarse
 * coefficients lose. A small network works it out from the spectra of three frames. Its weights
 * come from tests/bench/train_postfilter.py. */
#ifndef HFV_VOCODER_LPC_POSTFILTER_H
#define HFV_VOCODER_LPC_POSTFILTER_H

#include "vocoder/lpc/comb.h"

enum {
    HFV_LPC_KNOTS = 32, /* Frequencies, evenly spaced in their square root. */
    HFV_LPC_CUES = 16,  /* What the network is told besides the spectra. */
    HFV_LPC_FEATURES = 3 * HFV_LPC_KNOTS + HFV_LPC_CUES,
    HFV_LPC_HIDDEN = 2 * HFV_LPC_KNOTS, /* The width of every layer. */
    HFV_LPC_LAYERS = 3
};

/* Natural logarithms of amplitude. */
typedef struct {
    float of[HFV_LPC_KNOTS];
} hfv_lpc_gains;

/* For each input, and then for a constant 1, its weight in each output. */
typedef struct {
    float scale;
    const float (*weights)[HFV_LPC_HIDDEN];
} hfv_lpc_layer;

extern const hfv_lpc_layer hfv_lpc_postfilter_layers[HFV_LPC_LAYERS];

typedef struct {
    hfv_lpc_comb knots;
    bool level_is_emphasised;        /* Tells the network which vocoder it serves. */
    hfv_lpc_frame frames[3];         /* Those of the last call, */
    float spectra[3][HFV_LPC_KNOTS]; /* and their logarithms of amplitude. */
    /* The talker's running mean level, and how far it is known: 0 to 1. */
    float usual_level, usual_weight;
} hfv_lpc_postfilter;

void hfv_lpc_postfilter_init(hfv_lpc_postfilter *postfilter, const hfv_lpc_emphasis *emphasis);

/* Gives the gains for the boundary before frames[1], then for its centre. */
void hfv_lpc_postfilter_run(hfv_lpc_postfilter *postfilter, const hfv_lpc_frame frames[3],
                            hfv_lpc_gains gains[2]);

/* The first half of that: the network's input. */
void hfv_lpc_postfilter_features(hfv_lpc_postfilter *postfilter, const hfv_lpc_frame frames[3],
                                 float features[HFV_LPC_FEATURES]);

/* Interpolates between the knots. */
void hfv_lpc_gains_at(const hfv_lpc_gains *gains, const hfv_lpc_comb *comb, float *log_gains);

#endif
