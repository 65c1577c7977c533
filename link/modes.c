#include "link/modes.h"

#include "dsp/maths.h"
#include "link/neural/neural.h"
#include "link/stanag4197/stanag4197.h"

/* Mode 800 works where the noise is as strong as the signal, so it can bear more clipping. */
/* clang-format off */
#define MODES(ROW) \
    ROW(HFV_MODE_2400, "2400", .waveform = &hfv_stanag4197, .speech_rate_hz = HFV_SPEECH_RATE_HZ, \
        .crest_db = 4.8, .frame_s = HFV_FRAME_S, .frame_bits = HFV_FRAME_BITS, \
        .frames_name = "frames", .codec = HFV_CODEC_LPC10, .protects = hfv_frame_bit_is_protected) \
    ROW(HFV_MODE_800, "800", .waveform = &hfv_stanag4197, .speech_rate_hz = HFV_SPEECH_RATE_HZ, \
        .crest_db = 3.3, .frame_s = HFV_FRAME_S * HFV_SUPERFRAME_FRAMES, \
        .frame_bits = HFV_FRAME_BITS, .frames_name = "superframes", .codec = HFV_CODEC_LPC800) \
    ROW(HFV_MODE_NEURAL, "neural", .waveform = &hfv_neural, \
        .speech_rate_hz = HFV_WIDE_SPEECH_RATE_HZ, .crest_db = 2.15, .frame_s = HFV_OFDM_SYMBOL_S, \
        .frames_name = "symbols")

/* Room for each mode, for AUTO and OPAQUE, and for the NULL. */
#define NAME_COUNT (HFV_COUNT(modes) + 3)
#define INFO(mode, name, ...) {mode, name, __VA_ARGS__},
#define NAME(mode, name, ...) [mode] = name,

static const hfv_mode_info modes[] = {MODES(INFO)};
const char *const hfv_sent_mode_names[NAME_COUNT] =
    {[HFV_MODE_AUTO] = "", [HFV_MODE_OPAQUE] = "", MODES(NAME)};
const char *const hfv_heard_mode_names[NAME_COUNT] =
    {[HFV_MODE_AUTO] = "auto", [HFV_MODE_OPAQUE] = "", MODES(NAME)};
/* clang-format on */

const hfv_mode_info *hfv_mode_info_at(size_t index) {
    return index < HFV_COUNT(modes) ? &modes[index] : NULL;
}

const hfv_mode_info *hfv_mode_info_of(hfv_mode mode) {
    for (size_t i = 0; i < HFV_COUNT(modes); i++)
        if (modes[i].mode == mode) return &modes[i];
    return NULL;
}

const char *hfv_mode_name(hfv_mode mode) {
    const hfv_mode_info *info = hfv_mode_info_of(mode);
    return info ? info->name : mode == HFV_MODE_OPAQUE ? "opaque" : NULL;
}

const hfv_waveform *hfv_waveform_of(hfv_mode mode) {
    const hfv_mode_info *info = hfv_mode_info_of(mode);
    return info ? info->waveform : &hfv_stanag4197;
}

hfv_waveform_list hfv_waveforms_heard(const hfv_rx_config *config) {
    unsigned wanted =
        config->mode == HFV_MODE_AUTO ? config->waveforms : hfv_waveform_of(config->mode)->bit;
    hfv_waveform_list list = {0};
    for (size_t i = 0; i < HFV_COUNT(modes); i++) {
        if (wanted & modes[i].waveform->bit) list.of[list.count++] = modes[i].waveform;
        wanted &= ~modes[i].waveform->bit;
    }
    return list;
}

hfv_phase_map hfv_default_phase_map(void) {
    return HFV_DEFAULT_PHASE_MAP;
}
