/* What rtl_tcp and its clients say: a greeting one way, and commands the other, which get no
 * answer. All numbers are big-endian. */
#ifndef HFV_RADIO_NET_RTL_PROTOCOL_H
#define HFV_RADIO_NET_RTL_PROTOCOL_H

#include "radio/error.h"
#include "radio/options.h"

#include <stdint.h>

#define HFV_RTL_GREETING_BYTES 12
#define HFV_RTL_SETTING_COUNT 4
#define HFV_RTL_MOST_COMMAND_BYTES 64

typedef struct {
    const char *name;
    double rate_hz, gain_db, ppm;                 /* The last two may be NaN. */
    int settings[HFV_RTL_SETTING_COUNT];          /* From --sdr-set; -1 if not given. */
    uint32_t tuner;                               /* librtlsdr's number for it. */
    bool configured, direct;                      /* What the server has been told. */
    uint8_t commands[HFV_RTL_MOST_COMMAND_BYTES]; /* To be sent. */
    size_t command_bytes;
} hfv_rtl_dongle;

/* Refuses options that rtl_tcp cannot carry. */
bool hfv_rtl_init(hfv_rtl_dongle *dongle, const char *name, const hfv_endpoint_options *options,
                  hfv_error *error);
/* `count` is less than HFV_RTL_GREETING_BYTES if no more came. */
bool hfv_rtl_greeted(hfv_rtl_dongle *dongle, const uint8_t *bytes, size_t count, hfv_error *error);
/* Makes the commands for the options' --freq and --center, with the whole set-up the first time. */
bool hfv_rtl_tune(hfv_rtl_dongle *dongle, const hfv_endpoint_options *options, double *center_hz,
                  hfv_error *error);

/* Whether a few hundred bytes that should be samples are words. */
bool hfv_rtl_is_text(const uint8_t *bytes, size_t count);

#endif
