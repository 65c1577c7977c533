#include "channel/meter.h"

#include "channel/delay_line.h"
#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

/* A float's exponent and top four bits pick a bin, so bins are about 0.2 dB wide. */
enum { BIN_SHIFT = 19, BINS = 1 << (31 - BIN_SHIFT), GATE_ROUNDS = 8 };
static const double span_s = 0.002;   /* Short, so that little silence counts at a burst's edges. */
static const double silence_db = -25; /* Against the signal's average. */

typedef struct {
    double count, sum;
} bin;

struct hfv_meter {
    hfv_delay_line *analytic;
    float scale; /* From the envelope's square to the signal's power. */
    float peak;
    size_t span_samples;
    bin span;
    bin spans[BINS], envelope[BINS];
};

static void tally(bin *bins, float power) {
    uint32_t bits;
    memcpy(&bits, &power, sizeof bits);
    bins[bits >> BIN_SHIFT].count += 1;
    bins[bits >> BIN_SHIFT].sum += power;
}

static void take_envelope(void *user, const float complex *const *copies, size_t count) {
    hfv_meter *meter = user;
    bin span = meter->span;
    float peak = meter->peak;
    for (size_t i = 0; i < count; i++) {
        const float power = meter->scale * hfv_power(copies[0][i]);
        peak = hfv_maxf(peak, power);
        tally(meter->envelope, power);
        span.sum += power;
        if (++span.count < (double)meter->span_samples) continue;
        tally(meter->spans, (float)(span.sum / span.count));
        span = (bin){0};
    }
    meter->span = span;
    meter->peak = peak;
}

hfv_meter *hfv_meter_create(double rate_hz, bool iq) {
    hfv_meter *meter = calloc(1, sizeof *meter);
    if (!meter) return NULL;
    meter->scale = iq ? 1 : 0.5f;
    meter->span_samples = (size_t)ceil(span_s * rate_hz);
    meter->analytic = hfv_analytic_filter_create(rate_hz, iq, take_envelope, meter);
    if (meter->analytic) return meter;
    free(meter);
    return NULL;
}

void hfv_meter_push(hfv_meter *meter, const float *samples, size_t count) {
    hfv_delay_line_push(meter->analytic, samples, count);
}

static double mean_above(const bin *bins, double least) {
    bin loud = {0};
    for (size_t i = 0; i < BINS; i++) {
        if (bins[i].sum <= least * bins[i].count) continue;
        loud.count += bins[i].count;
        loud.sum += bins[i].sum;
    }
    return loud.count > 0 ? loud.sum / loud.count : 0;
}

/* The share of the power that clipping at `limit` leaves. */
static double share_kept(const bin *envelope, double limit) {
    double kept = 0, whole = 0;
    for (size_t i = 0; i < BINS; i++) {
        kept += fmin(envelope[i].sum, limit * envelope[i].count);
        whole += envelope[i].sum;
    }
    return whole > 0 ? kept / whole : 1;
}

hfv_signal_power hfv_meter_read(hfv_meter *meter, double clip_dbfs) {
    hfv_delay_line_finish(meter->analytic);
    /* The gate comes down from the peak, so that a long faint hiss cannot hold it low. */
    double average = meter->peak;
    for (int round = 0; round < GATE_ROUNDS; round++)
        average = mean_above(meter->spans, average * hfv_db_to_power(silence_db));
    const double limit = fmin(hfv_db_to_power(clip_dbfs), meter->peak);
    return (hfv_signal_power){10 * log10(average * share_kept(meter->envelope, limit)),
                              10 * log10(limit)};
}

void hfv_meter_destroy(hfv_meter *meter) {
    if (!meter) return;
    hfv_delay_line_destroy(meter->analytic);
    free(meter);
}
