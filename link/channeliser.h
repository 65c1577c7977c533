/* What brings a stream to one or more monitors. Audio, IQ with a known dial and IQ that must be
 * searched each have their own. */
#ifndef HFV_LINK_CHANNELISER_H
#define HFV_LINK_CHANNELISER_H

#include <hfvoice/receiver.h>

typedef struct {
    /* The config is whole and valid. NULL without memory. */
    void *(*create)(const hfv_rx_config *config);
    /* Begins a stream whose first sample lies at `start_s`. Any earlier one has been finished. */
    void (*start)(void *self, double start_s);
    /* The samples need not be finite. */
    void (*push)(void *self, const float *samples, size_t count);
    void (*finish)(void *self);
    void (*destroy)(void *self);
    bool (*is_busy)(const void *self); /* May be NULL. */
} hfv_channeliser;

extern const hfv_channeliser hfv_audio_channeliser, hfv_dial_channeliser, hfv_scanner_channeliser;

/* With so little look-ahead, a resampler must not hold much either. */
static inline bool hfv_rx_is_live(const hfv_rx_config *config) {
    return config->lookahead_s < 0.25;
}

#endif
