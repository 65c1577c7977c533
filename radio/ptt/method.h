/* The ways of keying a transmitter, as --ptt spells them. */
#ifndef HFV_RADIO_PTT_METHOD_H
#define HFV_RADIO_PTT_METHOD_H

#include "radio/error.h"

#define HFV_DEFAULT_TX_LIMIT_S 180.0

typedef struct {
    const char *spelling; /* NULL if nothing may be keyed. */
    bool invert;          /* RTS and DTR: low keys. */
    bool data_port;       /* Hamlib and rigctld: send what is at the rig's data socket. */
    int baud;             /* Hamlib: 0 for the model's own. */
    const char *settings; /* Hamlib: "NAME=VALUE,...", or NULL. */
    double lead_s;        /* From keying to the first sound; NaN for the method's own. */
    double tail_s;        /* From the last sound to unkeying; NaN likewise. */
    double limit_s;       /* The longest transmission. */
} hfv_ptt_options;

typedef enum {
    HFV_PTT_VOX,
    HFV_PTT_SDR,
    HFV_PTT_RIGCTLD,
    HFV_PTT_HAMLIB,
    HFV_PTT_RTS,
    HFV_PTT_DTR
} hfv_ptt_kind;

typedef struct {
    hfv_ptt_options options; /* With the lead and the tail filled in. */
    hfv_ptt_kind kind;
    int model;          /* Hamlib's number for the rig. */
    const char *device; /* A serial port, or HOST:PORT. */
} hfv_ptt_method;

/* The options' strings must outlive `method`. */
bool hfv_ptt_method_parse(const hfv_ptt_options *options, hfv_ptt_method *method, hfv_error *error);

/* False where the signal keys the transmitter by itself. */
static inline bool hfv_ptt_has_line(const hfv_ptt_method *method) {
    return method->kind != HFV_PTT_VOX && method->kind != HFV_PTT_SDR;
}

#endif
