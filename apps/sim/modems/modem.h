/* A modem under `sim`: a sender and a receiver, of which the sweep knows nothing more. */
#ifndef HFV_APPS_SIM_MODEMS_MODEM_H
#define HFV_APPS_SIM_MODEMS_MODEM_H

#include "apps/sim/sample_buffer.h"
#include "apps/sim/tally.h"
#include "channel/meter.h"
#include "radio/io/text_reader.h"

#include <hfvoice/channel.h>

enum { HFV_MODEM_NAME_SIZE = 32, HFV_MAX_OWN_MODEMS = 8, HFV_SWEEP_RATE_HZ = 8000 };

typedef struct hfv_modem hfv_modem;
typedef struct hfv_sweep hfv_sweep;
typedef struct hfv_trial hfv_trial;

typedef struct {
    hfv_sample_buffer audio;
    hfv_channel_config channel; /* What it went through. */
} hfv_reception;

/* What a modem does with no channel between its sender and its receiver. */
typedef struct {
    hfv_signal_power power;
    double delay_ms, stoi; /* NaN if the speech did not tell. */
} hfv_modem_check;

/* Several threads call these at once. Buffers come empty, and the caller sees if they ran full. */
typedef struct hfv_modem_ops {
    bool (*send)(hfv_trial *trial, hfv_sample_buffer *signal, hfv_error *error);
    /* Gives the speech, with any one delay, and adds what it can count to `tally`. */
    bool (*receive)(const hfv_trial *trial, const hfv_reception *reception,
                    hfv_sample_buffer *speech, hfv_tally *tally, hfv_error *error);
    /* Only for a modem that is not trusted to work. It is called before the first trial. A failure
     * of such a modem, then or later, does not stop the sweep. */
    bool (*check)(hfv_modem *modem, const hfv_sweep *sweep, hfv_modem_check *check,
                  hfv_error *error);
    bool counts_bits;                     /* So it can do without speech. */
    bool told_sync;                       /* It meets no errors of tuning or timing. */
    const struct hfv_modem_ops *baseline; /* To be measured beside it. May be NULL. */
} hfv_modem_ops;

/* Another program, as its description gives it. */
typedef struct {
    char tx[HFV_MAX_LINE_BYTES + 1], rx[HFV_MAX_LINE_BYTES + 1];
    double lead_s, tail_s; /* The silence before and after the speech. */
    double timeout_s;      /* Zero lets it follow the length of the input. */
} hfv_program;

struct hfv_modem {
    char name[HFV_MODEM_NAME_SIZE];
    const hfv_modem_ops *ops;
    double speech_rate_hz, signal_rate_hz;
    double frame_s;    /* A trial's speech is a whole number of these. */
    hfv_mode mode;     /* AUTO unless it is one of the library's. */
    uint64_t checksum; /* Of a program's description. */
    hfv_program program;
};

extern const hfv_modem_ops hfv_framed_modem, hfv_frameless_modem, hfv_ssb_modem, hfv_program_modem;

/* The names of our own modems, up to a NULL. A library mode's index is its hfv_mode, and "" is
 * no modem. */
void hfv_own_modem_names(const char *names[HFV_MAX_OWN_MODEMS + 1]);
void hfv_own_modem_init(hfv_modem *modem, size_t index);
/* Fails on a name that is ours, or that a table, a page or a file's name could not hold. */
bool hfv_program_modem_init(hfv_modem *modem, const char *name, hfv_error *error);
/* Reads a program's description. */
bool hfv_program_modem_read(hfv_modem *modem, const char *path, hfv_error *error);

#endif
