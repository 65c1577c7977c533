/* What a browser may say: one JSON object, such as {"order":"tune","dial_hz":7177000}. No order
 * names a file, a host or a command. */
#ifndef HFV_APPS_TALK_WEB_SERVER_MESSAGE_H
#define HFV_APPS_TALK_WEB_SERVER_MESSAGE_H

#include "radio/error.h"

#include <stddef.h>

enum { HFV_WEB_MESSAGE_BYTES = 2048, HFV_WEB_WORD_BYTES = 24, HFV_WEB_CARD_BYTES = 256 };

typedef enum {
    HFV_WEB_KEY,
    HFV_WEB_TEST,
    HFV_WEB_PLAY,
    HFV_WEB_HOLD, /* The page is awake, and still means to transmit. */
    HFV_WEB_UNKEY,
    HFV_WEB_DROP,
    HFV_WEB_MODE,
    HFV_WEB_TUNE,
    HFV_WEB_NET, /* Tune onto the station last heard. */
    HFV_WEB_RIG, /* Set a mode and a filter that suit the signal. */
    HFV_WEB_LOG,
    HFV_WEB_REPLAY,
    HFV_WEB_BAND,
    HFV_WEB_SAVE,
    HFV_WEB_PATH,
    HFV_WEB_SOUND /* Whether this browser wants the speaker's audio. */
} hfv_web_verb;

/* Each is named as its JSON field. What was left out is an empty text, NaN or false. */
typedef struct {
    hfv_web_verb verb;
    char beat[HFV_WEB_WORD_BYTES], mode[HFV_WEB_WORD_BYTES];
    double dial_hz, number;
    bool on, own, repeat;
    char call[HFV_WEB_WORD_BYTES];
    char mic[HFV_WEB_CARD_BYTES], speaker[HFV_WEB_CARD_BYTES], radio[HFV_WEB_CARD_BYTES];
    double level_dbfs, mic_gain_db, speaker_gain_db;
    double snr_db, spread_hz;
    bool parrot;
} hfv_web_order;

/* Refuses a field that is unknown, missing, repeated, out of range or not plain text. */
bool hfv_web_order_parse(const char *bytes, size_t count, hfv_web_order *order, hfv_error *error);

#endif
