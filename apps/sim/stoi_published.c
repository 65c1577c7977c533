#include "apps/sim/stoi.h"

#include "dsp/maths.h"
#include "dsp/polyphase.h"

#include <stdbool.h>
#include <stdlib.h>

/* The defaults of MATLAB's resample(). */
enum { HALF_LENGTH = 10 }; /* In samples at the lower rate. */
static const float kaiser_beta = 5;

enum { MOST_PADDING = 1000 };

/* The delay, made longer until it is a whole number of output samples. */
static size_t whole_delay(size_t delay, double ratio) {
    for (size_t longer = delay; longer < delay + MOST_PADDING; longer++)
        if (fabs(remainder((double)longer * ratio, 1)) < 1e-6) return longer;
    return delay;
}

/* Gives the samples of the changed `clip`, for the caller to free; or NULL. */
static float *resample(hfv_clip *clip) {
    const double ratio = HFV_STOI_RATE_HZ / clip->rate_hz;
    const size_t delay = (size_t)lround(HALF_LENGTH / fmin(ratio, 1));
    hfv_polyphase *filter =
        hfv_polyphase_create_kaiser(ratio, delay, fmin(ratio, 1) / 2, kaiser_beta);
    const size_t padding = whole_delay(delay, ratio) - delay,
                 length = padding + clip->count + delay;
    float *made = calloc((size_t)((double)(length + 1) * ratio) + 2, sizeof *made);
    size_t count = 0;
    for (size_t i = 0; filter && made && i < length; i++) {
        const bool inside = i >= padding && i - padding < clip->count;
        count += hfv_polyphase_push(
            filter, inside ? hfv_safe_sample(clip->samples[i - padding]) : 0, made + count);
    }
    hfv_polyphase_destroy(filter);
    if (count == 0) {
        free(made);
        return NULL;
    }
    const size_t early = hfv_min_size(count, (size_t)lround((double)(padding + delay) * ratio));
    *clip = (hfv_clip){made + early, count - early, HFV_STOI_RATE_HZ};
    return made;
}

hfv_status hfv_stoi_as_published(hfv_clip reference, hfv_clip degraded, hfv_stoi_score *score) {
    float *first = resample(&reference), *second = resample(&degraded);
    *score = (hfv_stoi_score){0};
    const hfv_status status =
        first && second ? hfv_stoi(reference, degraded, score) : HFV_ERR_MEMORY;
    free(first);
    free(second);
    return status;
}
