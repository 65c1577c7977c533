/* Follows one signal's voice frames, and keeps a window of them by number. Each has its log-ratios
 * as soon as it is read. They improve when the window is refined, with later frames and with any
 * bits that a code beyond the modem has settled. */
#ifndef HFV_MODEM_STANAG4197_VOICE_DEMODULATOR_H
#define HFV_MODEM_STANAG4197_VOICE_DEMODULATOR_H

#include "modem/stanag4197/frame_layout.h"
#include "modem/stanag4197/lock.h"

enum { HFV_HELD_FRAMES = 256 };

/* What does not change when a frame is refined. */
typedef struct {
    double start;     /* In baseband samples. */
    double offset_hz; /* As in hfv_sync_estimate. */
    double clock_error;
    float signal, noise; /* Powers in 3 kHz, on any one scale. */
    /* Each is ln of the odds that the frame is this signal's, on its own evidence. */
    float prefix_evidence, code_evidence;
} hfv_frame_facts;

typedef struct {
    float snr[HFV_TONES];
    float complex change[HFV_TONES];  /* Since the frame before; about 1 in size. */
    float log_ratios[HFV_CODED_BITS]; /* Before the Golay decoders. */
} hfv_frame_detail;

typedef struct hfv_demodulator hfv_demodulator;

hfv_demodulator *hfv_demodulator_create(void);        /* NULL without memory. */
void hfv_demodulator_destroy(hfv_demodulator *demod); /* Accepts NULL. */

/* Begins a signal. The frame after the lock's reference gets the number `first`, which must equal
 * the lock's rotation modulo 39. */
void hfv_demodulator_start(hfv_demodulator *demod, const hfv_lock *lock, int64_t first);
/* The same for a signal that was lost and found again. Frames before `first` stay as they are, or
 * become erasures if they were never read. */
void hfv_demodulator_resume(hfv_demodulator *demod, const hfv_lock *lock, int64_t first);

/* Reads one more frame, if it has come. */
bool hfv_demodulator_advance(hfv_demodulator *demod, const hfv_baseband *baseband);
/* The next frame's number, and where it is expected. */
int64_t hfv_demodulator_end(const hfv_demodulator *demod);
hfv_sync_estimate hfv_demodulator_sync(const hfv_demodulator *demod);
/* How fast its path changes: the variance that a tone's phase gains in a frame. */
float hfv_demodulator_phase_noise(const hfv_demodulator *demod);

/* In the calls below, a frame must lie within HFV_HELD_FRAMES - 1 of the end. */

/* Goes over the frames from `first` on again, up to `passes` times. It does nothing where they are
 * sure already. */
void hfv_demodulator_refine(hfv_demodulator *demod, int64_t first, int passes);
/* Takes +1 for a bit known to be 0, -1 for a 1, and 0 for the rest. False if that is no news. */
bool hfv_demodulator_settle(hfv_demodulator *demod, int64_t frame,
                            const int8_t signs[HFV_FRAME_BITS]);

const hfv_frame_facts *hfv_demodulator_facts(const hfv_demodulator *demod, int64_t frame);
/* They are near zero where the signal seems absent. */
void hfv_demodulator_log_ratios(const hfv_demodulator *demod, int64_t number,
                                float log_ratios[HFV_FRAME_BITS]);
/* The same for its coded bits, in the order of the dibits, and how the two are related. */
void hfv_demodulator_coded(const hfv_demodulator *demod, int64_t number,
                           float log_ratios[HFV_CODED_BITS]);
const hfv_frame_layout *hfv_demodulator_layout(const hfv_demodulator *demod);
void hfv_demodulator_detail(const hfv_demodulator *demod, int64_t number, hfv_frame_detail *detail);

#endif
