/* What the channels of a recording are taken to be. */
#ifndef HFV_RADIO_FILE_READING_H
#define HFV_RADIO_FILE_READING_H

#include "radio/file/channel_meter.h"

typedef enum {
    HFV_READING_CHANNEL,
    HFV_READING_MIX,
    HFV_READING_IQ,
    HFV_READING_QI
} hfv_reading_kind;

typedef struct {
    hfv_reading_kind kind;
    unsigned channel;     /* Of IQ, the first of the pair. */
    const char *because;  /* What decided it; NULL where there was no choice. */
    hfv_in_channel other; /* The next likeliest reading, or AUTO. */
} hfv_reading;

/* Whether the choice depends on the samples. */
bool hfv_reading_needs_meter(const hfv_recording *recording);
/* `meter` may be NULL if it is not needed. Fails where the options ask for what is not there. */
bool hfv_reading_choose(hfv_reading *reading, const hfv_recording *recording,
                        const hfv_channel_meter *meter, hfv_error *error);
bool hfv_reading_is_iq(const hfv_reading *reading);
void hfv_reading_apply(const hfv_reading *reading, unsigned channels, const float *frames,
                       float *samples, size_t count);
/* Fills in the info's description and overrides, once its other fields are set. */
void hfv_reading_describe(const hfv_reading *reading, const hfv_recording *recording,
                          hfv_source_info *info);

#endif
