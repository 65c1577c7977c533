/* The 54 bits of a superframe to three frames of speech, and what stands in for a lost one. */
#ifndef HFV_VOCODER_LPC800_READER_H
#define HFV_VOCODER_LPC800_READER_H

#include "vocoder/lpc800/superframe.h"

typedef struct {
    int lost_frames;     /* In a row, up to the newest. */
    hfv_lpc_frame usual; /* A running mean of the talker's frames. */
} hfv_lpc800_reader;

/* The methods of hfv_lpc_format. */
void hfv_lpc800_reader_init(void *state);
void hfv_lpc800_read(void *state, const float *log_ratios, bool soft, hfv_lpc_frame *frames);

#endif
