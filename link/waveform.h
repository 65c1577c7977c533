/* What a waveform provides to stand behind <hfvoice/transmitter.h> and <hfvoice/receiver.h>. The
 * shared code checks the config, resamples, tunes, and numbers the transmissions. */
#ifndef HFV_LINK_WAVEFORM_H
#define HFV_LINK_WAVEFORM_H

#include <hfvoice/receiver.h>
#include <hfvoice/transmitter.h>

#include <complex.h>

struct hfv_baseband;
struct hfv_outlet;

typedef struct {
    const hfv_tx_config *config; /* Whole and valid. Its `mi` holds any call sign. */
    float ceiling;               /* The envelope that comes out at the config's peak. */
    /* Takes any count, with a mean power of 1 and each tone at its audio frequency. */
    void (*on_samples)(void *user, const float complex *samples, size_t count);
    void *user;
} hfv_waveform_tx_setup;

typedef struct {
    double rate_hz;       /* Of its samples. */
    double exact_ceiling; /* The highest envelope of the unclipped signal. */
    /* Copy what is needed. NULL without memory. */
    void *(*create)(const hfv_waveform_tx_setup *setup);
    void (*begin)(void *self);
    /* Any count of finite samples, at the mode's own rate. */
    void (*push_speech)(void *self, const float *speech, size_t count);
    void (*push_frame)(void *self, const uint8_t bits[HFV_FRAME_BITS]); /* NULL without frames. */
    /* Gives out all that is held. Another transmission may follow. */
    void (*end)(void *self);
    void (*destroy)(void *self);
} hfv_waveform_transmitter;

typedef struct {
    const hfv_rx_config *config; /* Whole and valid. Its callbacks are reached through `outlet`. */
    /* These two outlive the receiver, and all waveforms of one audio channel share them. */
    const struct hfv_baseband *baseband; /* modem/baseband.h: rid of carriers and crashes. */
    struct hfv_outlet *outlet;           /* link/delivery.h */
} hfv_waveform_rx_setup;

typedef struct {
    /* Copy what is needed. NULL without memory. */
    void *(*create)(const hfv_waveform_rx_setup *setup);
    /* Begins a stream whose baseband sample 0 lies at `start_s`. */
    void (*start)(void *self, double start_s);
    /* The baseband has grown by one block. */
    void (*run)(void *self);
    /* Whether a transmission, or what may be the start of one, is under way. */
    bool (*is_busy)(const void *self);
    /* Decodes all that is held, and ends any transmission. The stream ended at the baseband sample
     * `end`, and a little silence has followed. */
    void (*finish)(void *self, double end);
    void (*destroy)(void *self);
} hfv_waveform_receiver;

/* A whole transmission, for a baseline receiver that is told the timing and the tuning. */
typedef struct {
    const float *audio; /* At the transmitter's `rate_hz`. */
    size_t count;
    hfv_mode mode;
    double first_frame_s; /* Where the first voice frame begins, midway between the outer paths. */
    size_t frames;        /* Of the mode's own kind. */
    /* `bits` is NULL for a frame that could not be corrected. */
    void (*on_frame)(void *user, size_t number, const uint8_t *bits);
    void *user;
} hfv_textbook_request;

/* Steady tones, equally spaced, that a transmission opens with. */
typedef struct {
    int count; /* 0 if there are none. */
    double spacing_hz;
} hfv_opening_tones;

typedef struct {
    const char *name;
    double start_s;
} hfv_preamble_part;

typedef struct {
    unsigned bit; /* In the receiver's mask. */
    /* The band scanner's candidates: a flat band, and tones about its middle. An inverted signal is
     * mirrored about `center_hz`. */
    double center_hz, width_hz;
    hfv_opening_tones opening;
    /* From the start of a transmission to the end of its preamble, and to its first frame. */
    double preamble_s, lead_s;
    const hfv_preamble_part *parts; /* Up to one with no name; NULL without a preamble. */
    double modem_frame_s;           /* The time from one diagnostics callback to the next. */
    const hfv_waveform_transmitter *transmitter;
    const hfv_waveform_receiver *receiver;
    /* Only `sim` calls it, so it may allocate: false without memory. NULL if there is none. */
    bool (*textbook)(const hfv_textbook_request *request);
} hfv_waveform;

#endif
