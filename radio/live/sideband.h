/* Does an SSB rig's work: turns IQ at any rate into the audio that a receiver tuned to the dial
 * would give, or audio into the IQ that a transmitter would send. */
#ifndef HFV_RADIO_LIVE_SIDEBAND_H
#define HFV_RADIO_LIVE_SIDEBAND_H

#include <hfvoice/signal.h>
#include <hfvoice/vocoder.h>

#define HFV_SIDEBAND_AUDIO_RATE_HZ 8000.0

typedef struct {
    double dial_offset_hz; /* Where the suppressed carrier lies in the IQ. */
    hfv_sideband sideband; /* EITHER means the upper. */
} hfv_tuning;

typedef struct hfv_ssb hfv_ssb;

typedef struct {
    bool modulate; /* From audio to IQ. */
    double iq_rate_hz;
    hfv_tuning tuning;
    hfv_samples_fn *on_samples;
    void *user;
} hfv_ssb_config;

/* Whether all of the sideband lies within IQ at `rate_hz`. */
bool hfv_tuning_fits(hfv_tuning tuning, double rate_hz);

hfv_ssb *hfv_ssb_create(const hfv_ssb_config *config); /* NULL without memory. */
void hfv_ssb_push(hfv_ssb *ssb, const float *samples, size_t count);
void hfv_ssb_destroy(hfv_ssb *ssb); /* Accepts NULL. */

#endif
