#include "radio/source.h"

#include <math.h>

void hfv_source_init(hfv_source *source, const hfv_source_ops *ops, const char *name) {
    source->ops = ops;
    source->info = (hfv_source_info){
        .name = name,
        .rate_hz = NAN,
        .center_hz = NAN,
        .dial_hz = NAN,
        .sideband = HFV_SIDEBAND_EITHER,
        .utc_s = NAN,
        .length_s = NAN,
        .marked_low_hz = NAN,
        .marked_high_hz = NAN,
    };
}

hfv_read_status hfv_source_read(hfv_source *source, float *samples, size_t capacity,
                                hfv_block *block, hfv_error *error) {
    *block = (hfv_block){0};
    return source->ops->read(source, samples, capacity, block, error);
}

bool hfv_source_tune(hfv_source *source, double dial_hz, hfv_error *error) {
    return source->info.tunable ? source->ops->tune(source, dial_hz, error)
                                : hfv_fail_usage(error, "%s cannot be tuned", source->info.name);
}

void hfv_source_close(hfv_source *source) {
    if (source) source->ops->close(source);
}
