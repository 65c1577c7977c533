#include "link/monitor.h"

#include "dsp/maths.h"
#include "link/delivery.h"
#include "link/modes.h"
#include "modem/conditioner/conditioner.h"

#include <stdlib.h>
#include <string.h>

enum { FLUSH_BLOCKS = 4 /* Carry the last frame through the filter and its span. */ };

typedef struct {
    const hfv_waveform_receiver *methods;
    void *self;
} receiver;

struct hfv_monitor {
    hfv_conditioner *conditioner;
    hfv_outlet *outlet;
    int count;
    receiver receivers[HFV_MAX_WAVEFORMS];

    float complex block[HFV_CONDITIONER_BLOCK];
    size_t filled;
    hfv_baseband baseband;
};

static bool make_parts(hfv_monitor *monitor, const hfv_rx_config *config, unsigned *last_id) {
    monitor->conditioner = hfv_conditioner_create();
    monitor->outlet = hfv_outlet_create(config, last_id);
    if (!monitor->conditioner || !monitor->outlet) return false;
    const hfv_waveform_list heard = hfv_waveforms_heard(config);
    const hfv_waveform_rx_setup setup = {config, &monitor->baseband, monitor->outlet};
    for (; monitor->count < heard.count; monitor->count++) {
        receiver *rx = &monitor->receivers[monitor->count];
        rx->methods = heard.of[monitor->count]->receiver;
        rx->self = rx->methods->create(&setup);
        if (!rx->self) return false;
    }
    return true;
}

hfv_monitor *hfv_monitor_create(const hfv_rx_config *config, unsigned *last_id) {
    hfv_monitor *monitor = calloc(1, sizeof *monitor);
    if (!monitor || make_parts(monitor, config, last_id)) return monitor;
    hfv_monitor_destroy(monitor);
    return NULL;
}

void hfv_monitor_destroy(hfv_monitor *monitor) {
    if (!monitor) return;
    for (const receiver *rx = monitor->receivers; rx < monitor->receivers + monitor->count; rx++)
        rx->methods->destroy(rx->self);
    hfv_outlet_destroy(monitor->outlet);
    hfv_conditioner_destroy(monitor->conditioner);
    free(monitor);
}

void hfv_monitor_start(hfv_monitor *monitor, double start_s) {
    hfv_conditioner_reset(monitor->conditioner, &monitor->baseband);
    hfv_outlet_start(monitor->outlet);
    monitor->filled = 0;
    for (const receiver *rx = monitor->receivers; rx < monitor->receivers + monitor->count; rx++)
        rx->methods->start(rx->self, start_s);
}

bool hfv_monitor_is_busy(const hfv_monitor *monitor) {
    for (const receiver *rx = monitor->receivers; rx < monitor->receivers + monitor->count; rx++)
        if (rx->methods->is_busy(rx->self)) return true;
    return false;
}

static void take_block(hfv_monitor *monitor) {
    monitor->filled = 0;
    hfv_conditioner_push(monitor->conditioner, monitor->block, &monitor->baseband);
    for (const receiver *rx = monitor->receivers; rx < monitor->receivers + monitor->count; rx++)
        rx->methods->run(rx->self);
}

void hfv_monitor_push(hfv_monitor *monitor, const float complex *samples, size_t count) {
    while (count > 0) {
        const size_t taken = hfv_min_size(count, HFV_CONDITIONER_BLOCK - monitor->filled);
        memcpy(monitor->block + monitor->filled, samples, taken * sizeof *samples);
        monitor->filled += taken;
        samples += taken;
        count -= taken;
        if (monitor->filled == HFV_CONDITIONER_BLOCK) take_block(monitor);
    }
}

void hfv_monitor_finish(hfv_monitor *monitor) {
    static const float complex silence[FLUSH_BLOCKS * HFV_CONDITIONER_BLOCK];
    const double held = HFV_CONDITIONER_DELAY + (double)monitor->filled / HFV_DECIMATION;
    const double end = (double)monitor->baseband.end + held;
    hfv_monitor_push(monitor, silence, HFV_COUNT(silence));
    for (const receiver *rx = monitor->receivers; rx < monitor->receivers + monitor->count; rx++)
        rx->methods->finish(rx->self, end);
}
