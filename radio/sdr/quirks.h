/* What is particular to each SoapySDR driver. docs/sdr.md says how each row was checked. */
#ifndef HFV_RADIO_SDR_QUIRKS_H
#define HFV_RADIO_SDR_QUIRKS_H

#include <SoapySDR/Device.h>
#include <stdbool.h>

/* A driver that needs none of this has a row of zeros. */
typedef struct {
    const char *driver;  /* As in "driver=". Its own key is that too, in any case... */
    const char *model;   /* ...or else its hardware key begins with this. */
    const char *product; /* If not NULL, the row is only for USB products that begin so. */

    double rate_hz;     /* The default rate. */
    double lowest_hz;   /* It reaches down to here, whatever it reports. */
    const char *bypass; /* The setting that bypasses the tuner, which reaches HF when it is 2. */
    const char *tuning_advice; /* Said when it fails to tune. */

    bool only_logs_failures; /* A call may fail with no sign but an error in the log. */
    bool gain_is_reduction;
    bool false_time_stamps;
    bool long_buffers; /* At low rates, unless the stream argument `bufflen` shortens them. */

    /* A stopped stream keeps old samples, or an oscillator running, so it is closed as well. */
    bool closes_streams;
    const char *gain_lost_on_stop; /* This gain, and the settings, are written after each start. */
    /* It sends through so many USB transfers, which a stop cancels, behind a queue whose length is
     * the stream argument `buffers`. */
    unsigned transfers_in_flight;
    size_t transfer_samples;
    bool outlives_program; /* It goes on transmitting until someone opens and closes it. */
} hfv_sdr_quirks;

/* `arguments` are those that opened the device. Never NULL. */
const hfv_sdr_quirks *hfv_sdr_quirks_of(SoapySDRDevice *device, const char *arguments);

#endif
