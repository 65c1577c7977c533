#include "apps/tx/message.h"

#include "apps/interrupt.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "apps/speech_input.h"
#include "radio/formats/content.h"

#include <string.h>

static hfv_mode mode_named_by(const char *name) {
    const hfv_content content = hfv_content_named_by(name);
    if (content == HFV_CONTENT_LPC800) return HFV_MODE_800;
    return content == HFV_CONTENT_LPC10 ? HFV_MODE_2400 : HFV_MODE_AUTO;
}

bool hfv_message_is_frames(const char *name, const hfv_endpoint_options *options) {
    const hfv_format format = hfv_format_of(name, options->in_format);
    if (format == HFV_FORMAT_AUTO)
        return !hfv_endpoint_is_device(name) && mode_named_by(name) != HFV_MODE_AUTO;
    return format == HFV_FORMAT_BITS || format == HFV_FORMAT_PACKED;
}

static hfv_mode mode_stated_by(const char *comment) {
    if (!comment) return HFV_MODE_AUTO;
    comment += strspn(comment, " ");
    if (strncmp(comment, "mode 800,", strlen("mode 800,")) == 0) return HFV_MODE_800;
    return strncmp(comment, "mode 2400,", strlen("mode 2400,")) == 0 ? HFV_MODE_2400
                                                                     : HFV_MODE_AUTO;
}

static bool open_frames(hfv_message *message, const hfv_endpoint_options *options,
                        hfv_error *error) {
    const hfv_frame_format format = {.frame_bits = HFV_FRAME_BITS,
                                     .text = hfv_format_of(message->name, options->in_format) ==
                                             HFV_FORMAT_BITS,
                                     .unsure = options->in_format == HFV_FORMAT_AUTO};
    message->frames = hfv_frame_reader_open(message->name, &format, options, error);
    if (!message->frames) return false;
    const hfv_read_status status =
        hfv_frame_reader_next(message->frames, &message->first_frame, error);
    if (status == HFV_READ_FAILED) return false;
    if (status != HFV_READ_OK) return hfv_fail(error, "%s: no frame was read", message->name);
    message->stated_mode =
        format.text ? mode_stated_by(message->first_frame.comment) : mode_named_by(message->name);
    return true;
}

bool hfv_message_open(hfv_message *message, const char *name, const hfv_endpoint_options *options,
                      hfv_error *error) {
    *message = (hfv_message){.name = name, .live = hfv_endpoint_is_device(name)};
    if (hfv_message_is_frames(name, options)) return open_frames(message, options, error);
    hfv_endpoint_options either = *options;
    either.takes_frames = true;
    message->speech = hfv_speech_input_open(name, &either, error);
    return message->speech != NULL;
}

static bool send_frames(hfv_message *message, hfv_tx *tx, const bool *give_up, hfv_error *error) {
    hfv_file_frame frame = message->first_frame, last_good = {0};
    size_t lost = 0;
    hfv_read_status status = HFV_READ_OK;
    hfv_tx_begin(tx);
    while (status == HFV_READ_OK && !*give_up && !hfv_interrupted()) {
        const hfv_mode mode = mode_stated_by(frame.comment);
        if (message->stated_mode != HFV_MODE_AUTO && mode != HFV_MODE_AUTO &&
            mode != message->stated_mode)
            return hfv_fail(error, "%s: it holds frames of both modes; split it, or give --mode",
                            message->name);
        if (frame.lost)
            lost++;
        else
            last_good = frame;
        hfv_tx_push_frame(tx, last_good.bits);
        frame.comment = NULL;
        status = hfv_frame_reader_next(message->frames, &frame, error);
    }
    if (status == HFV_READ_FAILED) return false;
    if (lost > 0)
        hfv_print_warning(
            "%s: each lost frame (%zu in all) was sent as a copy of the one before it",
            message->name, lost);
    return true;
}

static void push_speech(void *tx, const float *speech, size_t count) {
    if (hfv_tx_push_speech(tx, speech, count) != HFV_ERR_STATE) return;
    /* The preamble waits for the first speech, so that an empty input sends nothing. */
    hfv_tx_begin(tx);
    hfv_tx_push_speech(tx, speech, count);
}

bool hfv_message_send(hfv_message *message, hfv_tx *tx, bool denoise, const bool *give_up,
                      hfv_error *error) {
    const hfv_speech_request request = {.gain = message->gain,
                                        .check_level = true,
                                        .rate_hz = message->speech_rate_hz,
                                        .denoise = denoise &&
                                                   message->speech_rate_hz == HFV_SPEECH_RATE_HZ,
                                        .live = message->live,
                                        .on_speech = push_speech,
                                        .user = tx,
                                        .give_up = give_up};
    const bool sent = message->frames ? send_frames(message, tx, give_up, error)
                                      : hfv_speech_input_read(message->speech, &request, error);
    if (!sent) return false;
    return hfv_tx_end(tx) == HFV_OK ||
           hfv_fail(error, "%s: there was no speech to send", message->name);
}

void hfv_message_close(hfv_message *message) {
    hfv_source_close(message->speech);
    hfv_frame_reader_close(message->frames);
}
