#include "modem/stanag4197/phase_map.h"

#include "dsp/maths.h"

hfv_phase_changes hfv_phase_changes_of(const hfv_phase_map *map) {
    hfv_phase_changes changes;
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++)
        changes.of[dibit] = hfv_phasor(map->degrees[dibit] / 360.0);
    return changes;
}

void hfv_dibit_log_ratios(const hfv_phase_changes *changes, float complex heard, float *earlier,
                          float *later) {
    float fit[HFV_DIBITS];
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++)
        fit[dibit] = crealf(heard * conjf(changes->of[dibit]));
    *earlier = hfv_maxf(fit[0], fit[1]) - hfv_maxf(fit[2], fit[3]);
    *later = hfv_maxf(fit[0], fit[2]) - hfv_maxf(fit[1], fit[3]);
}

hfv_phase_map hfv_phase_map_turned(const hfv_phase_map *map, int degrees) {
    hfv_phase_map turned;
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++)
        turned.degrees[dibit] = hfv_wrap(map->degrees[dibit] + degrees, 360);
    return turned;
}

hfv_phase_map hfv_phase_map_relabelled(const hfv_phase_map *map, int relabelling) {
    hfv_phase_map sent;
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++) {
        const int swapped = relabelling & HFV_SWAP_BITS ? dibit >> 1 | (dibit & 1) << 1 : dibit;
        sent.degrees[swapped ^ relabelling % HFV_SWAP_BITS] = map->degrees[dibit];
    }
    return sent;
}

void hfv_frame_relabel(const hfv_frame_layout *layout, const float coded[HFV_CODED_BITS],
                       int relabelling, float out[HFV_FRAME_BITS]) {
    const int swap = (relabelling & HFV_SWAP_BITS) != 0;
    const float sign = layout->inverted ? -1 : 1;
    const float signs[2] = {relabelling & HFV_INVERT_EARLIER ? -sign : sign,
                            relabelling & HFV_INVERT_LATER ? -sign : sign};
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        out[i] = signs[layout->places[i] % 2] * coded[layout->places[i] ^ swap];
}
