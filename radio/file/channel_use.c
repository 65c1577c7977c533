#include "radio/file/channel_use.h"

#include "radio/io/utc.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const double max_iq_circularity = 0.5;
static const double min_sure_audio_circularity = 0.999;

static hfv_in_channel asked_channel(const hfv_endpoint_options *options) {
    const bool iq_wav = options->in_format == HFV_FORMAT_IQ_WAV;
    return options->in_channel == HFV_IN_CHANNEL_AUTO && iq_wav ? HFV_IN_CHANNEL_IQ
                                                                : options->in_channel;
}

bool hfv_channel_use_needs_meter(const hfv_recording *recording) {
    return recording->channels > 1 && !recording->iq_because &&
           asked_channel(&recording->input->options) == HFV_IN_CHANNEL_AUTO;
}

bool hfv_channel_use_is_iq(const hfv_channel_use *use) {
    return use->kind == HFV_USE_IQ || use->kind == HFV_USE_QI;
}

/* Unrelated audio channels measure as IQ does, so only a recorder's name or header settles it. */
static hfv_channel_use choose_among_four(const hfv_recording *recording,
                                         const hfv_channel_meter *meter, hfv_channel_use as_audio) {
    const hfv_name_facts *named = &recording->named;
    const bool measures_iq = hfv_channel_meter_circularity(meter) < max_iq_circularity;
    if (named->pairs_are_tuners || (measures_iq && !isnan(recording->center_hz)))
        return (hfv_channel_use){.kind = HFV_USE_IQ,
                                 .because = named->pairs_are_tuners ? "its name" : "its header",
                                 .other = HFV_IN_CHANNEL_IQ2};
    if (measures_iq) as_audio.other = HFV_IN_CHANNEL_IQ;
    return as_audio;
}

static hfv_channel_use choose_by_meter(const hfv_recording *recording,
                                       const hfv_channel_meter *meter) {
    const hfv_endpoint_options *options = &recording->input->options;
    hfv_channel_use use = {.channel = hfv_channel_meter_strongest(meter), .because = "its samples"};
    if (options->audio_only && recording->channels == 2 && hfv_channel_meter_can_mix(meter))
        use.kind = HFV_USE_MIX;
    if (!options->audio_only && recording->channels == 4)
        return choose_among_four(recording, meter, use);
    if (options->audio_only || recording->channels > 2) return use;

    const double circularity = hfv_channel_meter_circularity(meter);
    const bool measures_iq = circularity < max_iq_circularity;
    const hfv_named_content named = recording->named.content;
    const bool iq = named == HFV_NAMED_NEITHER ? measures_iq : named == HFV_NAMED_IQ;
    if (named != HFV_NAMED_NEITHER) use.because = "its name";
    /* Two receivers on two channels can pass for IQ, and IQ centred on an AM carrier for audio. */
    const bool in_doubt =
        named == HFV_NAMED_NEITHER ? circularity < min_sure_audio_circularity : measures_iq != iq;
    const hfv_in_channel side = use.channel == 0 ? HFV_IN_CHANNEL_LEFT : HFV_IN_CHANNEL_RIGHT;
    if (in_doubt) use.other = iq ? side : HFV_IN_CHANNEL_IQ;
    if (iq) use.kind = HFV_USE_IQ;
    if (iq) use.channel = 0;
    return use;
}

bool hfv_channel_use_choose(hfv_channel_use *use, const hfv_recording *recording,
                            const hfv_channel_meter *meter, hfv_error *error) {
    const hfv_input *input = recording->input;
    const hfv_in_channel asked = asked_channel(&input->options);
    *use = (hfv_channel_use){.channel = asked == HFV_IN_CHANNEL_RIGHT};
    if (recording->channels == 1)
        return asked == HFV_IN_CHANNEL_AUTO || asked == HFV_IN_CHANNEL_LEFT ||
               hfv_fail_usage(error, "%s has one channel, so it cannot be read as %s", input->name,
                              asked == HFV_IN_CHANNEL_RIGHT ? "a right channel" : "IQ");
    if (asked == HFV_IN_CHANNEL_IQ2 && recording->channels < 4)
        return hfv_fail_usage(error, "%s has %u channels, so it holds no second tuner", input->name,
                              recording->channels);
    if (hfv_channel_use_needs_meter(recording)) {
        *use = choose_by_meter(recording, meter);
    } else {
        use->because = asked == HFV_IN_CHANNEL_AUTO ? recording->iq_because : "the options";
        if (asked == HFV_IN_CHANNEL_IQ2) use->channel = 2;
        if (asked == HFV_IN_CHANNEL_AUTO || asked == HFV_IN_CHANNEL_IQ ||
            asked == HFV_IN_CHANNEL_IQ2)
            use->kind = HFV_USE_IQ;
        if (asked == HFV_IN_CHANNEL_QI) use->kind = HFV_USE_QI;
    }
    if (!input->options.audio_only || !hfv_channel_use_is_iq(use)) return true;
    hfv_fail(error, "%s is IQ, going by %s, but audio is needed here", input->name, use->because);
    error->usage = asked != HFV_IN_CHANNEL_AUTO;
    return false;
}

void hfv_channel_use_apply(const hfv_channel_use *use, unsigned channels, const float *frames,
                           float *samples, size_t count) {
    const bool swapped = use->kind == HFV_USE_QI;
    for (size_t i = 0; i < count; i++, frames += channels) {
        if (use->kind == HFV_USE_CHANNEL) {
            samples[i] = frames[use->channel];
        } else if (use->kind == HFV_USE_MIX) {
            samples[i] = (frames[0] + frames[1]) / 2;
        } else {
            samples[2 * i] = frames[use->channel + swapped];
            samples[2 * i + 1] = frames[use->channel + !swapped];
        }
    }
}

__attribute__((format(printf, 2, 3))) static void say(hfv_source_info *info, const char *format,
                                                      ...) {
    const size_t length = strlen(info->description);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(info->description + length, sizeof info->description - length, format, arguments);
    va_end(arguments);
}

static void describe_channels(const hfv_channel_use *use, unsigned channels,
                              hfv_source_info *info) {
    if (channels == 1)
        say(info, "mono audio");
    else if (use->kind == HFV_USE_IQ && channels == 4)
        say(info, "IQ of the %s of two tuners", use->channel ? "second" : "first");
    else if (hfv_channel_use_is_iq(use))
        say(info, use->kind == HFV_USE_QI ? "IQ with Q first" : "IQ");
    else if (use->kind == HFV_USE_MIX)
        say(info, "audio from both channels");
    else if (channels == 2)
        say(info, "audio from the %s channel", use->channel == 0 ? "left" : "right");
    else
        say(info, "audio from channel %u of %u", use->channel + 1, channels);
    if (use->because) say(info, " (going by %s)", use->because);
}

static void describe_dial(hfv_source_info *info) {
    const double half_hz = info->rate_hz / 2;
    const bool on_band = fabs(info->dial_hz - info->center_hz) < half_hz;
    if (info->iq && !on_band && fabs(info->dial_hz) <= half_hz)
        say(info, ", dial %+.10g Hz from the centre", info->dial_hz);
    else if (!isnan(info->dial_hz))
        say(info, ", dial %.10g kHz", info->dial_hz / 1000);
}

void hfv_channel_use_describe(const hfv_channel_use *use, const hfv_recording *recording,
                              hfv_source_info *info) {
    const hfv_name_facts *named = &recording->named;
    say(info, "%s", recording->kind);
    if (named->writer) say(info, " from %s", named->writer);
    say(info, ", %.8g Hz, ", info->rate_hz);
    describe_channels(use, recording->channels, info);
    if (!isnan(info->center_hz)) say(info, ", centre %.10g kHz", info->center_hz / 1000);
    describe_dial(info);
    if (info->sideband != HFV_SIDEBAND_EITHER)
        say(info, info->sideband == HFV_SIDEBAND_UPPER ? ", USB" : ", LSB");
    if (!isnan(info->utc_s)) {
        const hfv_date date = hfv_utc_to_date(info->utc_s);
        say(info, ", begun %04d-%02d-%02d %02d:%02d:%02d UTC", date.year, date.month, date.day,
            date.hour, date.minute, (int)date.second);
        if (named->maybe_local_time && info->utc_s == named->utc_s)
            say(info, " (unless it was named in local time)");
    }
    snprintf(info->overrides, sizeof info->overrides, "--in-format, --in-rate, %s%s",
             use->other == HFV_IN_CHANNEL_IQ2 ? "--in-channel iq2, "
             : recording->channels > 1        ? "--in-channel, "
                                              : "",
             info->iq ? "--center, --freq, --sideband" : "--freq");
}
