/** @file
 * Finds transmissions in audio or IQ, and gives their frames and speech.
 *
 * Each transmission brings `on_start`, then frames, speech and diagnostics in order, then
 * `on_end`. In IQ, transmissions on different frequencies may overlap; `id` tells them apart. In
 * one audio channel they never do: one that a double cut short may return, with `resumes`. Times
 * count from the first sample pushed.
 */
#ifndef HFVOICE_RECEIVER_H
#define HFVOICE_RECEIVER_H

#include <hfvoice/reading.h>
#include <hfvoice/signal.h>
#include <hfvoice/vocoder.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Why a payload is opaque. */
typedef enum {
    HFV_WHY_NONE,         /**< It is not. */
    HFV_WHY_WEAK,         /**< Too little of it was heard clearly to tell. */
    HFV_WHY_RANDOM,       /**< Its codes pass, and it has no structure: probably encrypted. */
    HFV_WHY_UNKNOWN_CODE, /**< Its voice frames are clear, but fit no known code. */
    HFV_WHY_DATA          /**< It goes on in the preamble's 16 tones. */
} hfv_opaque_reason;

/** What is known of a transmission so far. Valid during the callback only. */
typedef struct {
    unsigned id;    /**< Counts from 1. */
    double start_s; /**< Where the preamble begins, or the first frame heard after late entry. */
    double end_s;   /**< The end of the last frame given so far. */
    hfv_mode mode;  /**< May be AUTO in `on_start`; settled before the first frame. */
    bool preamble;  /**< False after late entry. */
    bool has_mi;    /**< Whether `control` and `mi` were decoded. */
    int control;
    uint8_t mi[HFV_MI_BYTES];
    char call[HFV_CALL_LENGTH + 1]; /**< Empty unless `mi` holds a call sign. */
    hfv_phase_map phase_map;        /**< The map that the signal fits. */
    double offset_hz;               /**< How far the tones lie above their nominal frequencies. */
    bool inverted; /**< Tone f lies at 3487.5 - f + `offset_hz`; in the neural mode, 3000 - f. */
    hfv_sideband sideband; /**< IQ only. */
    double dial_offset_hz; /**< IQ only: the dial in the stream; `offset_hz` counts from it. */
    double clock_ppm;      /**< How fast the sender's clock runs against the stream's. */
    double snr_db;         /**< Average signal power over the noise in 3 kHz. */
    uint64_t frames;       /**< Given so far, lost ones included; superframes in mode 800. */
    uint64_t lost;
    bool eot;              /**< Mode 800: it ended on the end-of-transmission sequence. */
    int speech_rate_hz;    /**< Of what `on_speech` is given. */
    uint64_t doubtful;     /**< Frames given as good, although they are probably spoilt. */
    hfv_opaque_reason why; /**< Settled in `on_end`. */
    unsigned resumes;      /**< The `id` that this continues after a double, or 0. */
    hfv_reading reading;   /**< How its sender departs from our reading; settled in `on_end`. */
} hfv_transmission;

/** Names the points of a reading that a transmission could not show, with commas between them.
 * `reading` says nothing sure of those. */
HFV_API void hfv_transmission_unsettled(const hfv_transmission *transmission,
                                        char text[HFV_READING_TEXT_SIZE]);

/** What the error-correcting codes decided for one frame (a superframe in mode 800). */
typedef struct {
    double time_s; /**< Where the modem frame that holds its first bit begins. */
    bool lost;     /**< If so, `bits` means nothing. */
    uint8_t bits[HFV_FRAME_BITS];
    bool doubtful; /**< Not lost, but probably spoilt. */
} hfv_rx_frame;

/** The modem's view of one 22.5 ms voice frame, or of one 40 ms symbol of the neural mode. */
typedef struct {
    uint64_t number; /**< From 0 at the transmission's first voice frame heard. */
    double time_s;
    double snr_db;
    double offset_hz;
    float tone_snr_db[HFV_TONES];          /**< Each tone's power over the noise in its own bin. */
    float phase_change[HFV_TONES][2];      /**< I and Q of each tone's change; about 1 in size. */
    float log_ratios[HFV_FRAME_BITS];      /**< The frame's bits after the Golay decoders. */
    float dibit_log_ratios[2 * HFV_TONES]; /**< Before them, in the order of the dibits. */
    /** How many tones there are: 39, or 16 in data, which has frames of 13.3 ms and no bits. In
     * the neural mode it is 0, as all the arrays above are. */
    int tones;
    /** As `tone_snr_db`, in the neural mode. */
    float neural_tone_snr_db[HFV_NEURAL_TONES];
} hfv_rx_diagnostics;

typedef void hfv_transmission_fn(void *user, const hfv_transmission *transmission);
typedef void hfv_rx_frame_fn(void *user, const hfv_transmission *transmission,
                             const hfv_rx_frame *frame);
typedef void hfv_rx_speech_fn(void *user, const hfv_transmission *transmission, const float *speech,
                              size_t count);
typedef void hfv_rx_diagnostics_fn(void *user, const hfv_transmission *transmission,
                                   const hfv_rx_diagnostics *diagnostics);

#define HFV_RX_LIVE_LOOKAHEAD_S 0.045 /**< Suits a conversation. */
#define HFV_RX_MAX_LOOKAHEAD_S 1.0    /**< Hears deepest; the default. */

typedef struct hfv_rx hfv_rx;

typedef struct {
    size_t size;
    double rate_hz;          /**< Of the signal; 8000 by default. */
    hfv_mode mode;           /**< AUTO (the default), or the mode to take every payload as. */
    double lookahead_s;      /**< How long a frame may wait for the signal after it. */
    bool fixed_phase_map;    /**< Use only `phase_map`, rather than trying it first. */
    hfv_phase_map phase_map; /**< 135, 45, 225, 315 by default. */
    bool iq;                 /**< The samples are IQ pairs. */
    hfv_sideband sideband;   /**< IQ only; either by default. */
    /** IQ only: the dial within the stream, or NaN (the default) to search. */
    double dial_offset_hz;
    /** IQ only: the part of the stream to search. Both NaN (the default) means all of it. */
    double search_low_hz, search_high_hz;
    /* Any callback may be NULL. Without `on_speech` no vocoder runs. */
    hfv_transmission_fn *on_start;
    hfv_rx_frame_fn *on_frame;
    hfv_rx_speech_fn *on_speech; /**< An opaque payload gives none. */
    hfv_transmission_fn *on_end;
    hfv_rx_diagnostics_fn *on_diagnostics;
    void *user;
    /** The waveforms to listen for: HFV_WAVEFORM_STANAG4197 by default. A `mode` other than AUTO
     * selects its own waveform instead. */
    unsigned waveforms;
    int speech_rate_hz;  /**< 8000 (the default), 16000, or 0 for each mode's own rate. */
    hfv_reading reading; /**< The one to try first; ours by default. It may change `phase_map`. */
    bool fixed_reading;  /**< Try no other, and no other phase map. */
} hfv_rx_config;

HFV_API void hfv_rx_config_init(hfv_rx_config *config, size_t size);
/** On failure `*out` is NULL. */
HFV_API hfv_status hfv_rx_create(const hfv_rx_config *config, hfv_rx **out);
/** Takes any count. Push zeros for samples known to be missing, so that times stay right. */
HFV_API void hfv_rx_push(hfv_rx *rx, const float *samples, size_t count);
/** Decodes all that is held and ends every transmission. Times and ids carry on after it. */
HFV_API void hfv_rx_finish(hfv_rx *rx);
HFV_API void hfv_rx_destroy(hfv_rx *rx); /**< Accepts NULL. */

#ifdef __cplusplus
}
#endif
#endif
