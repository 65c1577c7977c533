#include "modem/baseband.h"

#include "dsp/maths.h"

#include <string.h>

void hfv_baseband_append(hfv_baseband *baseband, const float complex block[HFV_BASEBAND_BLOCK]) {
    for (int i = 0; i < HFV_BASEBAND_BLOCK; i++)
        baseband->samples[(uint64_t)baseband->end++ % HFV_BASEBAND_KEPT] = block[i];
}

void hfv_baseband_read(const hfv_baseband *baseband, int64_t first, int count, float complex *out) {
    const int64_t oldest =
        baseband->end > HFV_BASEBAND_KEPT ? baseband->end - HFV_BASEBAND_KEPT : 0;
    const int place = hfv_wrap(first, HFV_BASEBAND_KEPT);
    if (first >= oldest && first + count <= baseband->end && place + count <= HFV_BASEBAND_KEPT) {
        memcpy(out, baseband->samples + place, (size_t)count * sizeof *out);
        return;
    }
    for (int i = 0; i < count; i++) {
        const bool held = first + i >= oldest && first + i < baseband->end;
        out[i] = held ? baseband->samples[(place + i) % HFV_BASEBAND_KEPT] : 0;
    }
}

float hfv_baseband_power(const hfv_baseband *baseband, double first, double end) {
    const int64_t last = llround(fmin(end, (double)baseband->end));
    float energy = 0, count = 0;
    for (int64_t at = llround(fmax(first, 0)); at + HFV_BASEBAND_BLOCK <= last;
         at += HFV_BASEBAND_BLOCK) {
        float complex block[HFV_BASEBAND_BLOCK];
        hfv_baseband_read(baseband, at, HFV_BASEBAND_BLOCK, block);
        energy += hfv_energy(block, HFV_BASEBAND_BLOCK);
        count += HFV_BASEBAND_BLOCK;
    }
    return energy / hfv_maxf(count, 1) + HFV_SILENT_POWER;
}
