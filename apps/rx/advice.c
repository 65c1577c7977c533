#include "apps/rx/advice.h"

#include "link/modes.h"

#include <math.h>
#include <string.h>

static const double poor_share_lost = 0.1;

static void suggest(const hfv_outlet *outlet, const char *text) {
    hfv_outlet_print(outlet, HFV_RECORD_NOTE, "  - %s", text);
}

static void suggest_for_iq(const hfv_outlet *outlet, const hfv_endpoint_options *options,
                           double rate_hz) {
    if (fabs(options->dial_hz) <= rate_hz / 2 || fabs(options->search_high_hz) <= rate_hz / 2)
        suggest(outlet, "Frequencies are in Hz, and small ones count from the centre. On the band, "
                        "write 7.177M or 7177k.");
    if (isfinite(options->dial_hz))
        suggest(outlet, "--freq is the suppressed carrier, not the middle of the signal. Leave it "
                        "out to search the whole band.");
    else if (isfinite(options->search_low_hz))
        suggest(outlet, "Widen --search, or give the dial with --freq.");
    else
        suggest(outlet,
                "If you know where it is, give --freq HZ or --search LO:HI. That helps most "
                "in a wide or crowded band.");
    if (options->sideband != HFV_SIDEBAND_EITHER)
        suggest(outlet, "Leave out --sideband to search both.");
}

static void suggest_remedies(const hfv_outlet *outlet, const hfv_rx_settings *settings,
                             const hfv_source_info *source) {
    if (source->iq)
        suggest_for_iq(outlet, &settings->endpoint, source->rate_hz);
    else
        suggest(outlet, "Record in USB or LSB with a 3 kHz filter, tuned so that the tones lie "
                        "within 200 Hz of 675 to 2813 Hz.");
    if (settings->receiver.fixed_phase_map)
        suggest(outlet, "Leave out --phase-map to try them all.");
    if (isfinite(settings->endpoint.in_rate_hz)) suggest(outlet, "Check --in-rate.");
    if (!settings->plot_path)
        suggest(outlet, "--plot FILE.png shows what is there: look for 4 tones, then 16, then 39.");
}

/* A sound card states no overrides. */
static bool may_have_other_channel(const hfv_source_info *source) {
    return !source->iq && (!source->overrides[0] || strstr(source->overrides, "--in-channel"));
}

void hfv_rx_advise(const hfv_outlet *outlet, const hfv_rx_settings *settings,
                   const hfv_source_info *source, const hfv_rx_tally *tally) {
    const bool poor = (double)tally->lost > poor_share_lost * (double)tally->frames;
    if (tally->transmissions == 0) {
        hfv_outlet_print(outlet, HFV_RECORD_NOTE, "%s: no STANAG 4197 signal was found in %.1f s",
                         source->name, tally->length_s);
        /* Said for every one of a week of files, the rest would bury the results. */
        if (hfv_rx_recording_count(settings) > 1) return;
        if (!tally->has_sound)
            suggest(outlet, may_have_other_channel(source)
                                ? "It is silent. Check the recorder's input, or try --in-channel."
                                : "It is silent. Check the receiver and its input.");
        else if (tally->length_s < hfv_waveform_of(HFV_MODE_2400)->preamble_s)
            suggest(outlet, "It is shorter than a preamble. Try a longer stretch.");
        else
            suggest_remedies(outlet, settings, source);
    }
    if (source->lossy && (poor || tally->transmissions == 0))
        hfv_outlet_print(outlet, HFV_RECORD_NOTE,
                         "  - %s compression harms this signal. Record as WAV or FLAC if you can.",
                         source->lossy);
}
