/* Follows the tuning, its drift and the sender's clock, and learns the tones' phase noise. Its
 * measure is the trellis's innovation: how far each tone lies from the phase it expected. Tuning
 * and timing each have a Kalman filter of phase, rate and ramp, driven by random walks. */
#ifndef HFV_MODEM_STANAG4197_VOICE_TRACKER_H
#define HFV_MODEM_STANAG4197_VOICE_TRACKER_H

#include "modem/stanag4197/lock.h"
#include "modem/stanag4197/voice/tones.h"

enum { HFV_LOOP_PHASE, HFV_LOOP_RATE, HFV_LOOP_RAMP, HFV_LOOP_STATES };

/* A Kalman filter in radians and frames. Its phase is what the trellis has yet to absorb. */
typedef struct {
    double covariance[HFV_LOOP_STATES][HFV_LOOP_STATES];
    double ramp;
    double bias; /* The recent mean of its errors, in their own deviations. */
} hfv_phase_loop;

typedef struct {
    hfv_phase_loop tuning, timing; /* The middle tone's phase, and the top tone's less that. */
    float phase_noise;             /* For a tone of average strength, in one frame. */
    hfv_tone_row recent_innovation;
    float information, recent_information; /* Mean squares, summed over the tones. */
    float complex prefix_match;            /* Averaged over frames. */
} hfv_tracker;

/* Sets the FFT window's clock too. */
void hfv_tracker_start(hfv_tracker *tracker, const hfv_lock *lock, hfv_fft_window *window);

/* Takes up a step in the tuning that was measured elsewhere. */
void hfv_tracker_retune(hfv_tracker *tracker, double step_hz, hfv_fft_window *window);

/* Steers the FFT window for its next frame. `measured` is the slope of each tone's log-likelihood
 * against its phase, and `presence` the chance that the frame holds the signal. */
void hfv_tracker_push(hfv_tracker *tracker, const hfv_tone_row measured, hfv_prefix_match pairs,
                      float presence, hfv_fft_window *window);

#endif
