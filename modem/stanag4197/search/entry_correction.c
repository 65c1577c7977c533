/* Puts right a late entry, once its payload has shown what the search could not. */
#include "modem/stanag4197/search/late_entry.h"

#include "dsp/maths.h"
#include "modem/stanag4197/phase_map.h"

#include <string.h>

void hfv_entry_correct(hfv_entry *entry, const hfv_phase_map *sent, bool fixed_phase_map) {
    static const int shifts[] = {-1, 1, -2, 2, -3, 3};
    hfv_lock *lock = &entry->lock;
    for (size_t i = 0; i < HFV_COUNT(shifts); i++) {
        const hfv_phase_map turned = hfv_phase_map_turned(&lock->phase_map, 90 * shifts[i]);
        const bool allowed = entry->rival_shifts[HFV_MAX_RIVAL_SHIFT + shifts[i]];
        if (!allowed || memcmp(&turned, sent, sizeof turned) != 0) continue;
        lock->sync.offset_hz += shifts[i] * hfv_bin_hz(&hfv_voice_shape);
        const hfv_frame_layout layout = hfv_frame_layout_of(&lock->reading);
        lock->rotation =
            hfv_layout_frame(&layout, hfv_layout_rotation(&layout, lock->rotation) +
                                          (layout.tones_reversed ? shifts[i] : -shifts[i]));
        return;
    }
    if (!fixed_phase_map) lock->phase_map = *sent;
}

void hfv_entry_mirror_rivals(hfv_entry *entry) {
    const hfv_entry upright = *entry;
    for (int i = 0; i <= 2 * HFV_MAX_RIVAL_SHIFT; i++)
        entry->rival_shifts[i] = upright.rival_shifts[2 * HFV_MAX_RIVAL_SHIFT - i];
}
