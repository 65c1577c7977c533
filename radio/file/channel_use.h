/* What the channels of a recording are taken to be. */
#ifndef HFV_RADIO_FILE_CHANNEL_USE_H
#define HFV_RADIO_FILE_CHANNEL_USE_H

#include "radio/file/channel_meter.h"

typedef enum { HFV_USE_CHANNEL, HFV_USE_MIX, HFV_USE_IQ, HFV_USE_QI } hfv_channel_use_kind;

typedef struct {
    hfv_channel_use_kind kind;
    unsigned channel;     /* Of IQ, the first of the pair. */
    const char *because;  /* What decided it; NULL where there was no choice. */
    hfv_in_channel other; /* The next likeliest use, or AUTO. */
} hfv_channel_use;

/* Whether the choice depends on the samples. */
bool hfv_channel_use_needs_meter(const hfv_recording *recording);
/* `meter` may be NULL if it is not needed. Fails where the options ask for what is not there. */
bool hfv_channel_use_choose(hfv_channel_use *use, const hfv_recording *recording,
                            const hfv_channel_meter *meter, hfv_error *error);
bool hfv_channel_use_is_iq(const hfv_channel_use *use);
void hfv_channel_use_apply(const hfv_channel_use *use, unsigned channels, const float *frames,
                           float *samples, size_t count);
/* Fills in the info's description and overrides, once its other fields are set. */
void hfv_channel_use_describe(const hfv_channel_use *use, const hfv_recording *recording,
                              hfv_source_info *info);

#endif
