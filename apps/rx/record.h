/* What decoding gives, as records that can wait for their turn to be written. */
#ifndef HFV_APPS_RX_RECORD_H
#define HFV_APPS_RX_RECORD_H

#include "apps/report/transmission.h"
#include "apps/rx/sequencer.h"

enum { HFV_RECORD_SPEECH_SAMPLES = 360, HFV_RECORD_TEXT_BYTES = 1536, HFV_SAVED_NAME_BYTES = 256 };

typedef enum {
    /* For the user, as they happen. */
    HFV_RECORD_HEADING,
    HFV_RECORD_NOTE,
    HFV_RECORD_WARNING,
    HFV_RECORD_ERROR,
    HFV_RECORD_START,
    HFV_RECORD_END,
    HFV_RECORD_DONE, /* For the archive: the recording has been read to its end. */
    /* For the files, one transmission after another. */
    HFV_RECORD_FRAMES_BEGIN,
    HFV_RECORD_FRAME,
    HFV_RECORD_SOFT_BEGIN,
    HFV_RECORD_SOFT,
    HFV_RECORD_DIBITS_BEGIN,
    HFV_RECORD_DIBITS, /* A line of text. */
    HFV_RECORD_SPEECH,
    HFV_RECORD_SPEECH_END
} hfv_record_kind;

typedef struct {
    hfv_heard heard;
    char saved_name[HFV_SAVED_NAME_BYTES]; /* Of its files in --out-dir, or empty. */
    bool held_before;                      /* An earlier run saved them. */
    bool interrupted;                      /* The user may have cut it short. */
    bool lacks_signal;                     /* That could not be saved. */
    uint64_t
        piece; /* Its fingerprint as one, if the end of the input may have cut it short; or 0. */
    const char *replaces; /* The name of an earlier run's piece of it, in the ledger; or NULL. */
} hfv_transmission_record;

typedef struct {
    uint64_t fingerprint;
    unsigned transmissions;
} hfv_recording_record;

typedef struct {
    uint64_t number;
    float log_ratios[HFV_FRAME_BITS];
    float dibit_log_ratios[2 * HFV_TONES];
} hfv_soft_record;

typedef struct {
    int rate_hz;
    size_t count;
    float samples[HFV_RECORD_SPEECH_SAMPLES];
} hfv_speech_record;

typedef struct {
    hfv_record_kind kind;
    union {
        char text[HFV_RECORD_TEXT_BYTES];
        hfv_transmission_record transmission; /* START, END and the BEGINs. */
        hfv_recording_record recording;
        hfv_rx_frame frame;
        hfv_soft_record soft;
        hfv_speech_record speech;
    };
} hfv_record;

/* The `end` event, whose fields are also the columns of the archive's index. */
cJSON *hfv_record_end_event(const hfv_transmission_record *ended);

/* Puts only the bytes that the record uses. */
void hfv_record_put(hfv_sequencer *sequencer, size_t lane, const hfv_record *record);

/* The lane of one recording among the results of all. */
typedef struct {
    hfv_sequencer *sequencer;
    size_t lane;
} hfv_outlet;

void hfv_outlet_print(const hfv_outlet *outlet, hfv_record_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
