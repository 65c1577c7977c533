#include "modem/stanag4197/format.h"

#include "dsp/maths.h"

/* Annex A, Table 3. Its 737.5 and 1472.5 Hz are misprints: they lie off the 112.5 Hz grid. */
const hfv_fixed_tone hfv_doppler_tones[HFV_DOPPLER_TONES] = {
    {7, 0}, {13, 1.81f}, {19, 1.81f}, {25, 0}};
const hfv_fixed_tone hfv_sync_tones[HFV_SYNC_TONES] = {{10, 0}, {16, 1.57f}, {22, 0}};

int hfv_tone_of_dibit(int64_t frame, int dibit) {
    return hfv_wrap(dibit + HFV_ROTATION_STEP * frame, HFV_TONES);
}

bool hfv_phase_map_is_valid(const hfv_phase_map *map) {
    if (!map) return false;
    unsigned eighths_used = 0;
    for (size_t dibit = 0; dibit < HFV_COUNT(map->degrees); dibit++) {
        const int degrees = map->degrees[dibit];
        if (degrees < 0 || degrees >= 360 || degrees % 45 != 0) return false;
        eighths_used |= 1U << (degrees / 45);
    }
    return eighths_used == 0x55 || eighths_used == 0xAA;
}
