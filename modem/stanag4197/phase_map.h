/* Phase maps as the receiver needs them. */
#ifndef HFV_MODEM_STANAG4197_PHASE_MAP_H
#define HFV_MODEM_STANAG4197_PHASE_MAP_H

#include "modem/stanag4197/frame_layout.h"

#include <complex.h>

enum { HFV_DIBITS = 4 };

typedef struct {
    float complex of[HFV_DIBITS];
} hfv_phase_changes;

hfv_phase_changes hfv_phase_changes_of(const hfv_phase_map *map);

/* Both bits' log-ratios, where the likelihood of a change c is exp(Re(`heard` conj(c))). */
void hfv_dibit_log_ratios(const hfv_phase_changes *changes, float complex heard, float *earlier,
                          float *later);

hfv_phase_map hfv_phase_map_turned(const hfv_phase_map *map, int degrees);

/* A relabelling leads from one Gray map to another on the same grid: it may swap a dibit's bits,
 * and then invert either. Every one keeps the Golay words valid, so the modem cannot tell them
 * apart. Number 0 changes nothing. */
enum { HFV_INVERT_LATER = 1, HFV_INVERT_EARLIER = 2, HFV_SWAP_BITS = 4, HFV_RELABELLINGS = 8 };

/* The map that the sender used, if what was read under `map` needs that relabelling. */
hfv_phase_map hfv_phase_map_relabelled(const hfv_phase_map *map, int relabelling);
/* A frame's log-ratios from those of its coded bits, once they are relabelled. */
void hfv_frame_relabel(const hfv_frame_layout *layout, const float coded[HFV_CODED_BITS],
                       int relabelling, float out[HFV_FRAME_BITS]);

#endif
