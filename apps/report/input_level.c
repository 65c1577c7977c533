#include "apps/report/input_level.h"

#include "dsp/maths.h"

static const double step_s = 0.02;
/* Noise that only touches full scale now and then costs nothing. */
static const double overdriven_share = 0.01;

void hfv_input_level_start(hfv_input_level *meter, double rate_hz, bool iq) {
    meter->rate_hz = rate_hz;
    meter->iq = iq;
    meter->step = (size_t)ceil(step_s * rate_hz);
    hfv_flat_tops_start(&meter->tops, rate_hz, iq);
    meter->now = meter->marks[0] = (hfv_level_mark){0};
}

/* Floats may pass 1 unharmed. The top of 8 bits is lower than that of 16. */
static inline bool is_full_scale(float value) {
    const float size = fabsf(value);
    return ((size >= 0.999f) & (size <= 1)) | (value == 127.0f / 128) | (size == 127.5f / 128);
}

static uint64_t count_clipped(const float *samples, size_t count, bool iq) {
    uint64_t clipped = 0;
    for (size_t i = 0; i < count; i++)
        clipped += iq ? is_full_scale(samples[2 * i]) || is_full_scale(samples[2 * i + 1])
                      : is_full_scale(samples[i]);
    return clipped;
}

HFV_VECTORISED static void add(hfv_level_mark *sums, const float *samples, size_t count, bool iq) {
    enum { LANES = 16 };
    const size_t values = iq ? 2 * count : count;
    float energies[LANES] = {0};
    size_t at = 0;
    for (; at + LANES <= values; at += LANES)
        for (size_t i = 0; i < LANES; i++) energies[i] += samples[at + i] * samples[at + i];
    for (; at < values; at++) energies[0] += samples[at] * samples[at];
    for (size_t i = 0; i < LANES; i++) sums->energy += energies[i];
    int loud = 0;
    for (size_t i = 0; i < values; i++) loud |= fabsf(samples[i]) >= 127.0f / 128;
    if (loud) sums->clipped += count_clipped(samples, count, iq);
    sums->samples += count;
}

void hfv_input_level_push(hfv_input_level *meter, const float *samples, size_t count) {
    while (count > 0) {
        const size_t room = meter->step - meter->now.samples % meter->step,
                     part = hfv_min_size(count, room);
        add(&meter->now, samples, part, meter->iq);
        meter->now.flat += hfv_flat_tops_push(&meter->tops, samples, part);
        if (part == room)
            meter->marks[meter->now.samples / meter->step % HFV_LEVEL_MARKS] = meter->now;
        samples += meter->iq ? 2 * part : part;
        count -= part;
    }
}

hfv_level_mark hfv_input_level_at(const hfv_input_level *meter, double time_s) {
    const uint64_t newest = meter->now.samples / meter->step;
    const double mark = hfv_clamp(round(time_s * meter->rate_hz / (double)meter->step),
                                  fmax((double)newest - (HFV_LEVEL_MARKS - 1), 0), (double)newest);
    return meter->marks[(uint64_t)mark % HFV_LEVEL_MARKS];
}

hfv_input_reading hfv_level_between(hfv_level_mark start, hfv_level_mark end) {
    if (end.samples <= start.samples) return (hfv_input_reading){NAN, NAN, NAN};
    const double samples = (double)(end.samples - start.samples);
    return (hfv_input_reading){10 * log10((end.energy - start.energy) / samples),
                               (double)(end.clipped - start.clipped) / samples,
                               (double)(end.flat - start.flat) / samples};
}

bool hfv_is_overdriven(hfv_input_reading level) {
    return fmax(level.clipped, level.flat) >= overdriven_share;
}
