#include "apps/talk/engine/mode.h"

#include <strings.h>

const char *hfv_talk_mode_name(hfv_mode mode) {
    return mode == HFV_MODE_SSB ? "ssb" : hfv_mode_name(mode);
}

hfv_mode hfv_talk_mode_after(hfv_mode mode) {
    hfv_mode next = mode == HFV_MODE_SSB ? HFV_MODE_AUTO : mode;
    do next++;
    while (next != HFV_MODE_SSB && !hfv_mode_info_of(next));
    return next;
}

hfv_mode hfv_talk_mode_named(const char *name) {
    for (hfv_mode mode = HFV_MODE_AUTO; mode != HFV_MODE_SSB;) {
        mode = hfv_talk_mode_after(mode);
        if (strcasecmp(name, hfv_talk_mode_name(mode)) == 0) return mode;
    }
    return HFV_MODE_AUTO;
}

hfv_speech_width hfv_speech_width_of(hfv_mode mode) {
    const hfv_mode_info *info = hfv_mode_info_of(mode);
    return info && info->speech_rate_hz > HFV_SPEECH_RATE_HZ ? HFV_WIDEBAND : HFV_NARROWBAND;
}
