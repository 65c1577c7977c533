#include "apps/rx/advice.h"

#include "apps/interrupt.h"
#include "apps/rx/diagnosis.h"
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
        suggest(outlet, "Record in USB or LSB with a wide filter, tuned so that the tones lie "
                        "within 200 Hz of 675 to 2813 Hz.");
    if (settings->receiver.fixed_reading) suggest(outlet, "Leave out --reading to try them all.");
    if (settings->receiver.fixed_phase_map)
        suggest(outlet, "Leave out --phase-map to try them all.");
    if (isfinite(settings->endpoint.in_rate_hz)) suggest(outlet, "Check --in-rate.");
    if (settings->receiver.mode != HFV_MODE_AUTO)
        suggest(outlet, "Leave out --mode to hear every mode.");
    if (!settings->plot_path)
        suggest(outlet,
                "--plot FILE.png shows what is there: look for 4 tones, then 16, then 39; or "
                "for the neural mode's flat band, 1.6 kHz wide.");
}

/* A pipe cannot be looked at again. But random integers have a third of full power, and random
 * floats are mostly huge. */
static bool is_random_bytes(const hfv_source_info *source, double level_dbfs) {
    const double random_dbfs = source->iq ? -1.76 : -4.77, within_db = 0.3, wild_dbfs = 90;
    return fabs(level_dbfs - random_dbfs) < within_db || level_dbfs > wild_dbfs;
}

/* True if the cause is certain, and other advice would only distract. */
static bool name_misreading(const hfv_outlet *outlet, const hfv_rx_settings *settings,
                            const hfv_source_info *source, const hfv_rx_tally *tally) {
    if (!source->rereadable && is_random_bytes(source, tally->level.level_dbfs))
        suggest(outlet,
                "It looks like random bytes, as bare samples do when they are a byte out of "
                "step. Leave out the first, as 'tail -c +2' does, or check --in-format.");
    if (!source->rereadable || settings->join || hfv_interrupted()) return false;
    const hfv_diagnosis found = hfv_diagnose(settings->endpoint.inputs[0], &settings->endpoint,
                                             source, source->start_s + tally->loudest_s);
    if (found.stray_bytes > 0)
        hfv_outlet_print(
            outlet, HFV_RECORD_NOTE,
            "  - Its samples are %s out of step. 'tail -c +%u' puts that right.",
            (const char *[]){"a byte", "two bytes", "three bytes"}[found.stray_bytes - 1],
            found.stray_bytes + 1);
    else if (isfinite(found.decodes_at_hz))
        hfv_outlet_print(
            outlet, HFV_RECORD_NOTE,
            "  - The stated sample rate, %.8g Hz, is wrong: there is a signal at %.0f Hz. "
            "Give --in-rate %.0f.",
            source->rate_hz, found.decodes_at_hz, found.decodes_at_hz);
    else if (isfinite(found.band_suggests_hz))
        hfv_outlet_print(
            outlet, HFV_RECORD_NOTE,
            "  - If its widest band is the signal, the stated sample rate is wrong, and "
            "the true one is near %.0f Hz. --in-rate must give it within 0.1 %%.",
            round(found.band_suggests_hz / 100) * 100);
    return found.stray_bytes > 0 || isfinite(found.decodes_at_hz);
}

/* A sound card states no overrides. */
static bool may_have_other_channel(const hfv_source_info *source) {
    return !source->iq && (!source->overrides[0] || strstr(source->overrides, "--in-channel"));
}

static void suggest_causes(const hfv_outlet *outlet, const hfv_rx_settings *settings,
                           const hfv_source_info *source, const hfv_rx_tally *tally) {
    if (!isfinite(tally->level.level_dbfs))
        suggest(outlet, may_have_other_channel(source)
                            ? "It is silent. Check the recorder's input, or try --in-channel."
                            : "It is silent. Check the receiver and its input.");
    else if (tally->length_s < hfv_waveform_of(HFV_MODE_2400)->preamble_s)
        suggest(outlet, "It is shorter than a preamble. Try a longer stretch.");
    else
        suggest_remedies(outlet, settings, source);
}

void hfv_rx_advise(const hfv_outlet *outlet, const hfv_rx_settings *settings,
                   const hfv_source_info *source, const hfv_rx_tally *tally) {
    const hfv_mode mode = settings->receiver.mode;
    const bool poor = (double)tally->lost > poor_share_lost * (double)tally->frames;
    if (tally->transmissions == 0) {
        hfv_outlet_print(outlet, HFV_RECORD_NOTE, "%s: no %s signal was found in %.1f s%s",
                         source->name,
                         hfv_rx_mode_has_frames(mode) ? "STANAG 4197" : hfv_mode_name(mode),
                         tally->length_s, mode == HFV_MODE_AUTO ? ", nor a neural one" : "");
        if (hfv_is_overdriven(tally->level)) hfv_rx_warn_of_overdrive(outlet, source, tally->level);
        /* Said for every one of a week of files, the rest would bury the results. */
        if (hfv_rx_recording_count(settings) > 1) return;
        if (!name_misreading(outlet, settings, source, tally))
            suggest_causes(outlet, settings, source, tally);
    }
    if (source->lossy && (poor || tally->transmissions == 0))
        hfv_outlet_print(outlet, HFV_RECORD_NOTE,
                         "  - %s compression harms this signal. Record as WAV or FLAC if you can.",
                         source->lossy);
}

void hfv_rx_warn_of_overdrive(const hfv_outlet *outlet, const hfv_source_info *source,
                              hfv_input_reading level) {
    const bool lower = level.flat > 2 * level.clipped;
    hfv_outlet_print(
        outlet, HFV_RECORD_WARNING,
        "%s is overdriven, with %.0f %% of its samples clipped at %s: turn down %s", source->name,
        100 * (lower ? level.flat : level.clipped), lower ? "its own peak" : "full scale",
        source->iq ? "the receiver's gain" : "the receiver's audio or the recording level");
}
