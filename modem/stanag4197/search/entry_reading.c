#include "modem/stanag4197/search/entry_reading.h"

#include "dsp/maths.h"
#include "modem/stanag4197/frame_code.h"

/* Evidence, as ln of odds. Random dibits reach the last less than once in 1e15 searches. */
static const float likely_evidence = 12, likely_lead = 4, sure_lead = 8, sure_evidence = 45;
static const float least_clarity = 0.08f;

hfv_entry_reading hfv_entry_reading_find(hfv_code_search *codes, const hfv_voice_changes *changes,
                                         const hfv_phase_map *map, const hfv_reading *tried,
                                         bool tones_reversed) {
    const hfv_grid_fit grid = hfv_voice_changes_grid(changes, map);
    if (grid.clarity < least_clarity) return (hfv_entry_reading){0};
    const hfv_code_verdict verdict =
        hfv_code_search_run(codes, changes, map, &grid, tones_reversed);
    const hfv_code_fit *best = &verdict.best;
    const double stray_turns = remainder(grid.turns, 1.0 / 8);
    if (hfv_readings_share_code(&best->reading, tried))
        return (hfv_entry_reading){.stray_turns = stray_turns};
    const int step = hfv_reading_value(&best->reading, HFV_POINT_ROTATION);
    return (hfv_entry_reading){
        .stray_turns = stray_turns,
        .likely = best->evidence >= likely_evidence && verdict.lead >= likely_lead,
        .sure = best->evidence >= sure_evidence && verdict.lead >= sure_lead,
        .reading = best->reading,
        .rotation = hfv_wrap(best->rotation + step * (changes->count - 1), HFV_TONES),
        .other_grid = hfv_grid_is_other(&grid)};
}
