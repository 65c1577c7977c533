/* IQ -> mixer -> resampler -> sideband splitter -> a monitor for each sideband that is wanted */
#include "link/channeliser.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/iq/gate.h"
#include "link/iq/mixer.h"
#include "link/iq/sidebands.h"
#include "link/monitor.h"
#include "modem/passband.h"

#include <stdlib.h>
#include <string.h>

static const float power_gain = 0.01f; /* For each block: about the last half second. */
/* A higher share hides worse images, and a weak station on the other sideband (bench_scanner). */
static const float most_image_share = 0.01f; /* Even a poor receiver's image is 20 dB down. */

typedef struct dial_channeliser dial_channeliser;

typedef struct {
    const dial_channeliser *dial;
    hfv_sideband sideband;
    hfv_gate gate;
    hfv_monitor *monitor; /* NULL if this sideband is not wanted. */
    float power;
} side;

struct dial_channeliser {
    double rate_hz, dial_offset_hz;
    unsigned last_id, last_lock;
    hfv_mixer mixer;
    hfv_resampler *resampler;
    float complex block[HFV_SIDEBAND_BLOCK];
    size_t filled, to_skip;
    hfv_sideband_splitter splitter;
    side sides[HFV_SIDEBANDS];
};

/* Unequal I and Q mirror a signal about 0 Hz, and so onto the other sideband of a dial there.
 * At any dial, what the filters let through of a clean signal can pass for one far out of tune. */
static bool is_image(const side *heard_on, double offset_hz) {
    const dial_channeliser *dial = heard_on->dial;
    const side *other = &dial->sides[heard_on->sideband == HFV_SIDEBAND_UPPER];
    const bool suspect =
        fabs(dial->dial_offset_hz) < HFV_MAX_OFFSET_HZ || fabs(offset_hz) > HFV_MAX_OFFSET_HZ;
    return suspect && other->monitor && hfv_monitor_is_busy(other->monitor) &&
           heard_on->power < most_image_share * other->power;
}

static bool admit(void *owner, const hfv_transmission *heard, hfv_placement *placement) {
    const side *heard_on = owner;
    *placement = (hfv_placement){.sideband = heard_on->sideband,
                                 .dial_offset_hz = heard_on->dial->dial_offset_hz};
    return !is_image(heard_on, heard->offset_hz);
}

/* The monitors take turns in fixed blocks, so that the order of their events is fixed too. */
static void split_block(dial_channeliser *dial, size_t count) {
    float complex parted[HFV_SIDEBANDS][HFV_SIDEBAND_BLOCK];
    hfv_sideband_splitter_run(&dial->splitter, dial->block, parted);
    const size_t skipped = hfv_min_size(dial->to_skip, count);
    dial->to_skip -= skipped;
    dial->filled = 0;
    for (int i = 0; i < HFV_SIDEBANDS; i++) {
        side *next = &dial->sides[i];
        const float energy = hfv_energy(parted[i], HFV_SIDEBAND_BLOCK) + HFV_SILENT_POWER;
        next->power += power_gain * (energy - next->power);
        if (next->monitor) hfv_monitor_push(next->monitor, parted[i] + skipped, count - skipped);
    }
}

static void take_resampled(void *user, const float *pairs, size_t count) {
    dial_channeliser *dial = user;
    while (count > 0) {
        const size_t taken = hfv_min_size(count, HFV_SIDEBAND_BLOCK - dial->filled);
        memcpy(dial->block + dial->filled, pairs, taken * sizeof *dial->block);
        dial->filled += taken;
        pairs += 2 * taken;
        count -= taken;
        if (dial->filled == HFV_SIDEBAND_BLOCK) split_block(dial, HFV_SIDEBAND_BLOCK);
    }
}

static void destroy(void *self) {
    dial_channeliser *dial = self;
    hfv_resampler_destroy(dial->resampler);
    for (int i = 0; i < HFV_SIDEBANDS; i++) hfv_monitor_destroy(dial->sides[i].monitor);
    free(dial);
}

static bool make_side(dial_channeliser *dial, hfv_sideband sideband, const hfv_rx_config *config) {
    side *made = &dial->sides[sideband];
    made->dial = dial;
    made->sideband = sideband;
    if (config->sideband != sideband && config->sideband != HFV_SIDEBAND_EITHER) return true;
    const hfv_gatekeeper keeper = {.admit = admit, .owner = made};
    const hfv_rx_config gated = hfv_gate_init(&made->gate, config, &dial->last_id, keeper);
    made->monitor = hfv_monitor_create(&gated, &dial->last_lock);
    return made->monitor != NULL;
}

static void *create(const hfv_rx_config *config) {
    dial_channeliser *dial = calloc(1, sizeof *dial);
    if (!dial) return NULL;
    dial->rate_hz = config->rate_hz;
    dial->dial_offset_hz = config->dial_offset_hz;
    const hfv_resampler_config resampling = {.in_rate_hz = config->rate_hz,
                                             .out_rate_hz = HFV_MODEM_RATE_HZ,
                                             .iq = true,
                                             .live = hfv_rx_is_live(config),
                                             .on_samples = take_resampled,
                                             .user = dial};
    if (make_side(dial, HFV_SIDEBAND_UPPER, config) &&
        make_side(dial, HFV_SIDEBAND_LOWER, config) &&
        hfv_resampler_create(&resampling, &dial->resampler) == HFV_OK)
        return dial;
    destroy(dial);
    return NULL;
}

static void start(void *self, double start_s) {
    dial_channeliser *dial = self;
    hfv_mixer_start(&dial->mixer, dial->dial_offset_hz, dial->rate_hz);
    hfv_sideband_splitter_start(&dial->splitter);
    dial->to_skip = HFV_SIDEBAND_DELAY;
    for (side *next = dial->sides; next < dial->sides + HFV_SIDEBANDS; next++) {
        next->power = 0;
        if (next->monitor) hfv_monitor_start(next->monitor, start_s);
    }
}

static void push(void *self, const float *pairs, size_t count) {
    dial_channeliser *dial = self;
    while (count > 0) {
        float complex mixed[HFV_MIXER_BLOCK];
        const size_t taken = hfv_mixer_run(&dial->mixer, pairs, count, mixed);
        hfv_resampler_push(dial->resampler, (const float *)mixed, taken);
        pairs += 2 * taken;
        count -= taken;
    }
}

static void finish(void *self) {
    static const float silence[2 * HFV_SIDEBAND_DELAY];
    dial_channeliser *dial = self;
    hfv_resampler_finish(dial->resampler);
    take_resampled(dial, silence, HFV_SIDEBAND_DELAY);
    split_block(dial, dial->filled);
    for (int i = 0; i < HFV_SIDEBANDS; i++)
        if (dial->sides[i].monitor) hfv_monitor_finish(dial->sides[i].monitor);
}

static bool is_busy(const void *self) {
    const dial_channeliser *dial = self;
    for (int i = 0; i < HFV_SIDEBANDS; i++)
        if (dial->sides[i].monitor && hfv_monitor_is_busy(dial->sides[i].monitor)) return true;
    return false;
}

const hfv_channeliser hfv_dial_channeliser = {create, start, push, finish, destroy, is_busy};
