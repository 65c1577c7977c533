/* The 54 bits of LPC-10 to a frame of speech, through errors. Each field is a hidden Markov chain:
 * its value is the mean over all its codes, weighted by the bits received, by the frames before and
 * by the one after. With certain bits that is simply the code sent; as errors rise it becomes the
 * smoothing over three frames that STANAG 4198, Annex B asks for. */
#ifndef HFV_VOCODER_LPC10_READER_H
#define HFV_VOCODER_LPC10_READER_H

#include "vocoder/lpc10/error_meter.h"
#include "vocoder/lpc10/likelihood.h"
#include "vocoder/lpc10/motion.h"

typedef struct {
    hfv_lpc10_values values;
    /* The chance of each index after each index. */
    float moves[HFV_LPC10_CONTEXTS][HFV_LPC_PARAMETERS][HFV_LPC10_MOST_CODES][HFV_LPC10_MOST_CODES];
    float pitch_moves[HFV_LPC_PERIODS][HFV_LPC10_PITCH_ROOM];
    /* What is believed of the newest frame. */
    float beliefs[HFV_LPC_PARAMETERS][HFV_LPC10_MOST_CODES];
    float pitch_belief[HFV_LPC10_PITCH_ROOM];
    hfv_lpc10_kind kind;
    float sync_leaning;
    bool certain; /* Its bits left no doubt. */
    float fade;   /* Taken off its level, while nothing is being received. */
    hfv_lpc10_error_meter error_meter;
} hfv_lpc10_reader;

/* The methods of hfv_lpc_format. */
void hfv_lpc10_reader_init(void *state);
void hfv_lpc10_read(void *state, const float *log_ratios, bool soft, hfv_lpc_frame *frames);

#endif
