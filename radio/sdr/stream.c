#include "radio/sdr/stream.h"

#include "dsp/maths.h"
#include "radio/sdr/log.h"

#include <SoapySDR/Errors.h>
#include <SoapySDR/Formats.h>
#include <stdio.h>
#include <stdlib.h>

enum { TIMEOUT_US = 50000, UNSTATED_BUFFER = 1024 };
static const double wanted_buffer_s = 0.02, wanted_queue_s = 0.12;

/* Gives the value that the argument has now, which is the user's if there was one. */
static double set_default(SoapySDRKwargs *arguments, const char *key, double value) {
    char text[24];
    snprintf(text, sizeof text, "%.0f", value);
    if (!SoapySDRKwargs_get(arguments, key)) SoapySDRKwargs_set(arguments, key, text);
    const char *stated = SoapySDRKwargs_get(arguments, key);
    return stated ? strtod(stated, NULL) : value;
}

static void size_buffers(hfv_sdr_side *side, SoapySDRKwargs *arguments) {
    const hfv_sdr_quirks *quirks = side->device->quirks;
    if (quirks->long_buffers && !SoapySDRKwargs_get(arguments, "bufflen")) {
        /* In bytes, two to a sample, and a multiple of 512. */
        set_default(arguments, "bufflen", 512 * ceil(side->rate_hz * wanted_buffer_s / 256));
        set_default(arguments, "buffers", 100);
    }
    if (side->direction == SOAPY_SDR_TX && quirks->transfers_in_flight) {
        /* A short queue bounds the wait for the last sample, however late the writer has been. */
        const double transfer_s = (double)quirks->transfer_samples / side->rate_hz;
        const double queued =
            set_default(arguments, "buffers", ceil(wanted_queue_s / transfer_s) + 1);
        side->queue_s = (hfv_clamp(queued, 1, 1000) + quirks->transfers_in_flight) * transfer_s;
    }
}

static bool set_up(hfv_sdr_side *side, hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const char *text = device->options.devices.sdr_stream_args;
    SoapySDRKwargs arguments = SoapySDRKwargs_fromString(text ? text : "");
    size_buffers(side, &arguments);
    hfv_sdr_log_clear();
    side->stream = SoapySDRDevice_setupStream(device->soapy, side->direction, SOAPY_SDR_CF32,
                                              &(size_t){0}, 1, &arguments);
    const bool ok = hfv_sdr_obeyed(device, !side->stream, "its stream up", error);
    SoapySDRKwargs_clear(&arguments);
    return ok;
}

bool hfv_sdr_stream_open(hfv_sdr_side *side, hfv_error *error) {
    if (!set_up(side, error)) return false;
    side->buffer = SoapySDRDevice_getStreamMTU(side->device->soapy, side->stream);
    if (side->buffer == 0) side->buffer = UNSTATED_BUFFER;
    if (side->device->quirks->closes_streams) hfv_sdr_stream_close(side);
    return true;
}

bool hfv_sdr_stream_failed(const hfv_sdr_side *side, const char *doing, int code,
                           hfv_error *error) {
    const char *name = side->device->name;
    if (code == SOAPY_SDR_TIMEOUT)
        hfv_fail(error, "%s: the device has stopped responding", name);
    else
        hfv_fail(error, "%s: the device failed while %s (%s)", name, doing,
                 SoapySDR_errToStr(code));
    return hfv_sdr_log_quote(error);
}

/* The driver still knows the gain that the hardware has lost. */
static bool restore_lost_gain(const hfv_sdr_side *side, hfv_error *error) {
    const hfv_sdr_device *device = side->device;
    const char *element = device->quirks->gain_lost_on_stop;
    if (!element) return true;
    const double db = SoapySDRDevice_getGainElement(device->soapy, side->direction, 0, element);
    const int code = SoapySDRDevice_setGainElement(device->soapy, side->direction, 0, element, db);
    return hfv_sdr_obeyed(device, code, "the gain", error) &&
           hfv_sdr_write_settings(device, false, error);
}

bool hfv_sdr_stream_start(hfv_sdr_side *side, hfv_error *error) {
    if (!side->stream && !set_up(side, error)) return false;
    side->in_buffer = 0;
    hfv_sdr_log_clear();
    const int code = SoapySDRDevice_activateStream(side->device->soapy, side->stream, 0, 0, 0);
    /* Drivers with nothing to switch on leave activation unsupported, and log no error. */
    const bool needless = code == SOAPY_SDR_NOT_SUPPORTED && !hfv_sdr_log_has_error() &&
                          !side->device->quirks->only_logs_failures;
    const bool transmit = side->direction == SOAPY_SDR_TX;
    if (code != 0 && !needless)
        return hfv_sdr_stream_failed(
            side, transmit ? "starting to transmit" : "starting to receive", code, error);
    hfv_sdr_log_clear();
    return restore_lost_gain(side, error);
}

int hfv_sdr_stream_stop(hfv_sdr_side *side) {
    if (!side->stream) return 0;
    const hfv_sdr_quirks *quirks = side->device->quirks;
    hfv_sdr_log_clear();
    int code = SoapySDRDevice_deactivateStream(side->device->soapy, side->stream, 0, 0);
    if (code == SOAPY_SDR_NOT_SUPPORTED) code = 0;
    if (code == 0 && quirks->only_logs_failures && hfv_sdr_log_has_error())
        code = SOAPY_SDR_STREAM_ERROR;
    /* A stream that did not stop may still be using its buffers. */
    if (code == 0 && quirks->closes_streams) hfv_sdr_stream_close(side);
    return code;
}

void hfv_sdr_stream_close(hfv_sdr_side *side) {
    if (side->stream) SoapySDRDevice_closeStream(side->device->soapy, side->stream);
    side->stream = NULL;
}

/* No call straddles two buffers: a driver that times out at the second may forget the first. */
static size_t step_for(const hfv_sdr_side *side, size_t count) {
    return hfv_min_size(count, side->buffer - side->in_buffer);
}

static int advance(hfv_sdr_side *side, int code) {
    if (code > 0) side->in_buffer = (side->in_buffer + (size_t)code) % side->buffer;
    return code;
}

int hfv_sdr_stream_read(hfv_sdr_side *side, float *pairs, size_t capacity, double *time_ns) {
    int flags = 0;
    long long stamp_ns = 0;
    const int code =
        SoapySDRDevice_readStream(side->device->soapy, side->stream, (void *[]){pairs},
                                  step_for(side, capacity), &flags, &stamp_ns, TIMEOUT_US);
    const bool stamped = flags & SOAPY_SDR_HAS_TIME && !side->device->quirks->false_time_stamps;
    *time_ns = stamped ? (double)stamp_ns : (double)NAN;
    return advance(side, code);
}

int hfv_sdr_stream_write(hfv_sdr_side *side, const float *pairs, size_t count, int flags) {
    return advance(side, SoapySDRDevice_writeStream(side->device->soapy, side->stream,
                                                    (const void *[]){pairs}, step_for(side, count),
                                                    &flags, 0, TIMEOUT_US));
}
