/* What the command line says about sound cards, SDRs and keying. */
#ifndef HFV_RADIO_DEVICE_OPTIONS_H
#define HFV_RADIO_DEVICE_OPTIONS_H

#include "radio/ptt/method.h"

typedef enum { HFV_OUT_CHANNEL_BOTH, HFV_OUT_CHANNEL_LEFT, HFV_OUT_CHANNEL_RIGHT } hfv_out_channel;

/* A number that was not given is NaN, and a text NULL. */
typedef struct {
    hfv_out_channel out_channel;
    double card_latency_s;

    double sdr_rate_hz;
    double gain_db, tx_gain_db;
    const char *antenna, *tx_antenna;
    double sdr_ppm;              /* How fast its oscillator runs. */
    const char *sdr_settings;    /* "NAME=VALUE,..." */
    const char *sdr_stream_args; /* Likewise. */

    hfv_ptt_options ptt;
} hfv_device_options;

hfv_device_options hfv_no_device_options(void);

#endif
