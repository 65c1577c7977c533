#include "radio/options.h"

#include "dsp/maths.h"
#include "radio/io/path.h"

#include <stdarg.h>
#include <stdio.h>

const char *const hfv_format_names[] = {"auto", "wav",  "s16",   "f32",  "iq-wav", "cu8", "cs8",
                                        "cs16", "cf32", "sigmf", "bits", "packed", NULL};

static const struct {
    const char *extension;
    hfv_format format;
} extensions[] = {
    {".wav", HFV_FORMAT_WAV},          {".s16", HFV_FORMAT_S16},
    {".f32", HFV_FORMAT_F32},          {".cu8", HFV_FORMAT_CU8},
    {".cs8", HFV_FORMAT_CS8},          {".cs16", HFV_FORMAT_CS16},
    {".cf32", HFV_FORMAT_CF32},        {".cfile", HFV_FORMAT_CF32},
    {".fc32", HFV_FORMAT_CF32},        {".sigmf", HFV_FORMAT_SIGMF},
    {".sigmf-meta", HFV_FORMAT_SIGMF}, {".sigmf-data", HFV_FORMAT_SIGMF},
    {".bits", HFV_FORMAT_BITS},
};

void hfv_endpoint_options_init(hfv_endpoint_options *options) {
    *options = (hfv_endpoint_options){
        .in_rate_hz = NAN,
        .out_rate_hz = NAN,
        .dial_hz = NAN,
        .sideband = HFV_SIDEBAND_EITHER,
        .center_hz = NAN,
        .search_low_hz = NAN,
        .search_high_hz = NAN,
        .from_s = NAN,
        .to_s = NAN,
        .stall_s = NAN,
        .devices = hfv_no_device_options(),
    };
}

bool hfv_endpoint_stopped(const hfv_endpoint_options *options) {
    return options->stop && atomic_load(options->stop);
}

void hfv_endpoint_warn(const hfv_endpoint_options *options, const char *format, ...) {
    if (!options->on_warning) return;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    options->on_warning(options->user, text);
}

hfv_format hfv_format_of(const char *path, hfv_format format) {
    for (size_t i = 0; format == HFV_FORMAT_AUTO && i < HFV_COUNT(extensions); i++)
        if (hfv_path_ends_with(path, extensions[i].extension)) format = extensions[i].format;
    return format;
}

bool hfv_format_is_iq(hfv_format format) {
    return format >= HFV_FORMAT_IQ_WAV && format <= HFV_FORMAT_SIGMF;
}
