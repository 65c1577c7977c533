/* The ways of keying a transmitter, of reaching its dial and of reading a PTT switch, as --ptt,
 * --rig and --ptt-input spell them. */
#ifndef HFV_RADIO_PTT_METHOD_H
#define HFV_RADIO_PTT_METHOD_H

#include "radio/ptt/bands.h"

#define HFV_DEFAULT_TX_LIMIT_S 180.0

typedef struct {
    const char *spelling; /* NULL if nothing may be keyed. */
    bool invert;          /* A wire: low keys. */
    bool data_port;       /* Hamlib and rigctld: send what is at the rig's data socket. */
    int baud;             /* Hamlib: 0 for the model's own. */
    const char *settings; /* Hamlib: "NAME=VALUE,...", or NULL. */
    double lead_s;        /* From keying to the first sound; NaN for the method's own. */
    double tail_s;        /* From the last sound to unkeying; NaN likewise. */
    double limit_s;       /* The longest transmission. */
    const char *rig;      /* The control port: NULL for the PTT's, or "none". */
    int rig_baud;
    const char *rig_settings;
    const char *input; /* A switch that keys while it is held, or NULL. */
    bool input_invert;
    hfv_bands bands;
} hfv_ptt_options;

typedef enum {
    HFV_PTT_VOX,
    HFV_PTT_SDR,
    HFV_PTT_RIGCTLD,
    HFV_PTT_HAMLIB,
    HFV_PTT_RTS,
    HFV_PTT_DTR,
    HFV_PTT_CM108,
    HFV_PTT_GPIO,
    HFV_PTT_CTS, /* This and the next two are only for switches. */
    HFV_PTT_DSR,
    HFV_PTT_EVDEV
} hfv_ptt_kind;

enum { HFV_PTT_DEVICE_BYTES = 512 };

typedef struct {
    hfv_ptt_options options; /* With the lead and the tail filled in. */
    hfv_ptt_kind kind;
    int model;                         /* Hamlib's number for the rig, or 0. */
    char device[HFV_PTT_DEVICE_BYTES]; /* A path, or HOST:PORT. */
    int pin; /* Of a CM108 or a GPIO chip; a key's code; or the TIOCM_ bit that feeds a switch. */
    bool shares_port; /* The control port is also the one that keys. */
} hfv_ptt_method;

/* The options' strings must outlive `method`. */
bool hfv_ptt_method_parse(const hfv_ptt_options *options, hfv_ptt_method *method, hfv_error *error);
/* These two read `rig` and `input` among the PTT's options. Where there is none, they leave
 * `method->options.spelling` NULL. */
bool hfv_rig_method_parse(const hfv_ptt_method *ptt, hfv_ptt_method *method, hfv_error *error);
bool hfv_switch_method_parse(const hfv_ptt_method *ptt, const hfv_ptt_method *rig,
                             hfv_ptt_method *method, hfv_error *error);

/* False where the signal keys the transmitter by itself. */
static inline bool hfv_ptt_has_line(const hfv_ptt_method *method) {
    return method->kind != HFV_PTT_VOX && method->kind != HFV_PTT_SDR;
}

#endif
