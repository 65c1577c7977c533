/** @file
 * What the transmitter and the receiver agree on.
 */
#ifndef HFVOICE_SIGNAL_H
#define HFVOICE_SIGNAL_H

#include <hfvoice/status.h>

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HFV_FRAME_BITS 54 /**< In an LPC-10 frame, an 800 bit/s superframe or a modem frame. */
#define HFV_TONES 39
#define HFV_NEURAL_TONES 56
#define HFV_MI_BYTES 14 /**< 108 bits, bit 1 in the top of byte 0; the last four bits are zero. */
#define HFV_CALL_LENGTH 14

#define HFV_MIN_RATE_HZ 6000.0 /**< The rates that a signal may be sampled at. */
#define HFV_MAX_RATE_HZ 64e6

typedef enum {
    HFV_MODE_AUTO,   /**< Receiver only: decide from the payload, or not decided yet. */
    HFV_MODE_2400,   /**< LPC-10. */
    HFV_MODE_800,    /**< The 800 bit/s vocoder under Reed-Solomon and the interleaver. */
    HFV_MODE_OPAQUE, /**< Receiver only: a valid STANAG 4197 signal whose payload is neither. */
    HFV_MODE_NEURAL  /**< This project's own waveform. It carries speech, and has no frames of bits.
                      */
} hfv_mode;

/* Bits of the mask of waveforms that a receiver listens for. */
#define HFV_WAVEFORM_STANAG4197 0x1U /**< Modes 2400 and 800, and opaque payloads. */
#define HFV_WAVEFORM_NEURAL 0x2U
#define HFV_WAVEFORM_ALL 0xFFFFFFFFU /**< Those of later releases too. */

#define HFV_WIDE_SPEECH_RATE_HZ 16000 /**< The other rate that speech may be given or taken at. */

typedef enum { HFV_SIDEBAND_UPPER, HFV_SIDEBAND_LOWER, HFV_SIDEBAND_EITHER } hfv_sideband;

/** The phase change for the dibits 00, 01, 10 and 11: four multiples of 45, 90 degrees apart. */
typedef struct {
    int degrees[4];
} hfv_phase_map;

/** Whether `map` is one that the transmitter and the receiver accept. */
HFV_API bool hfv_phase_map_is_valid(const hfv_phase_map *map);

/** Writes a message indicator that carries `call`: 1 to 14 ASCII characters from space to `_`, not
 * all spaces. Lower case is sent as upper case. On failure `mi` is untouched. */
HFV_API hfv_status hfv_call_to_mi(const char *call, uint8_t mi[HFV_MI_BYTES]);
/** Reads a call sign back. False, with `call` empty, if `mi` does not hold one. */
HFV_API bool hfv_call_from_mi(const uint8_t mi[HFV_MI_BYTES], char call[HFV_CALL_LENGTH + 1]);

#ifdef __cplusplus
}
#endif
#endif
