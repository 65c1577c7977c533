/* One 22.5 ms frame of speech, as both LPC vocoders describe it. Everything in a frame belongs to
 * the instant at its centre. */
#ifndef HFV_VOCODER_LPC_FRAME_H
#define HFV_VOCODER_LPC_FRAME_H

#include <stdbool.h>

enum {
    HFV_LPC_FRAME = 180, /* Samples (STANAG 4198, Annex B). */
    HFV_LPC_HALF_FRAME = HFV_LPC_FRAME / 2,
    HFV_LPC_ORDER = 10,
    HFV_LPC_LEVEL = HFV_LPC_ORDER, /* The index of the level among the parameters. */
    HFV_LPC_PARAMETERS = HFV_LPC_ORDER + 1,
    HFV_LPC_MIN_PERIOD = 20,
    HFV_LPC_MAX_PERIOD = 156,
    HFV_LPC_PERIODS = 60, /* How many the standards can code. */
    HFV_LPC_CODED_BITS = 54
};

/* Both standards measure levels on a 12-bit scale. */
#define HFV_LPC_FULL_SCALE 2048.0f
/* The level of silence: under half a step of 16-bit audio. */
#define HFV_LPC_SILENCE (-7.0f)

typedef struct {
    /* Ten log-area ratios, ln((1 + k) / (1 - k)), then the level, ln(RMS). */
    float parameters[HFV_LPC_PARAMETERS];
    float period;   /* Of the pitch, in samples. In range even when the frame is unvoiced. */
    bool voiced[2]; /* Each half. */
} hfv_lpc_frame;

/* What a standard does to the speech before it describes it. */
typedef struct {
    float taps[2];            /* The filter is 1 + taps[0] / z + taps[1] / z^2. */
    bool level_is_emphasised; /* The RMS is measured after that filter. */
} hfv_lpc_emphasis;

static inline bool hfv_lpc_is_voiced(const hfv_lpc_frame *frame) {
    return frame->voiced[0] || frame->voiced[1];
}

static inline hfv_lpc_frame hfv_lpc_silent_frame(void) {
    return (hfv_lpc_frame){.parameters[HFV_LPC_LEVEL] = HFV_LPC_SILENCE, .period = 60};
}

/* The periods that can be coded rise in steps of 1, 2 and then 4 (STANAG 4198, Table 17). */
static inline int hfv_lpc_period(int index) {
    return index < 20 ? 20 + index : index < 40 ? 2 * index : 4 * index - 80;
}

/* The index of the nearest of them. */
static inline int hfv_lpc_period_index(float period) {
    const float index = period < 40 ? period - 20 : period < 80 ? period / 2 : period / 4 + 20;
    return index < 0 ? 0 : index > HFV_LPC_PERIODS - 1 ? HFV_LPC_PERIODS - 1 : (int)(index + 0.5f);
}

#endif
