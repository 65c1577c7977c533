/* The estimators that find a signal, each against what is known of it. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "modem/stanag4197/search/band_edges.h"
#include "modem/stanag4197/search/late_entry.h"
#include "modem/stanag4197/search/preamble.h"
#include "tests/modem/known.h"

#include <criterion/criterion.h>

#define USUAL ((hfv_expectation){.phase_map = HFV_DEFAULT_PHASE_MAP})

TestSuite(search, .fini = known_clear, .timeout = 120);

/* The signal's part of the power in the conditioner's band. */
static double share_at(double snr_db) {
    return 1 / (1 + hfv_db_to_power(-snr_db) * 0.95);
}

Test(search, the_correlator_gives_the_timing_the_fine_tuning_and_the_signals_share) {
    for (int snr_db = 0; snr_db <= 20; snr_db += 10) {
        hfv_channel_config channel = test_channel(snr_db, 1);
        channel.offset_hz = 70;
        known_send(channel, 150, INFINITY);
        const hfv_coarse_sync coarse = known_coarse_sync(&hfv_voice_shape, HFV_CORRELATOR_LONG);
        EXPECT_NEAR(known_timing_error(coarse.start), 0, 1.5);
        EXPECT_NEAR(remainder(coarse.offset_hz - 70, HFV_TONE_SPACING_HZ), 0, 0.7);
        EXPECT_NEAR(coarse.signal_share, share_at(snr_db), 0.1);
    }
}

Test(search, the_cyclic_prefix_finds_the_middle_of_two_paths_and_how_far_they_spread) {
    hfv_fft *fft = hfv_fft_create((size_t)hfv_voice_shape.fft, HFV_FFT_FORWARD);
    for (int delay_ms = 0; delay_ms <= 2; delay_ms += 2) {
        hfv_channel_config channel = test_channel(15, 2);
        channel.offset_hz = -11;
        if (delay_ms) known_add_echo(&channel, delay_ms);
        known_send(channel, 100, INFINITY);
        const hfv_coarse_sync coarse = known_coarse_sync(&hfv_voice_shape, HFV_CORRELATOR_LONG);
        hfv_fft_window window;
        hfv_fft_window_start_coarse(&window, fft, &hfv_voice_shape, &coarse, 60, false);
        window.sync.start += 4;
        window.sync.offset_hz += 3;
        /* The first puts the tuning right, which the signal's share rests on. */
        for (int pass = 0; pass < 2; pass++) hfv_fft_window_survey(&window, known.baseband, 60);
        const double spread = delay_ms * HFV_BASEBAND_RATE_HZ / 1000.0;
        double repeated = 0;
        for (int i = 0; i < HFV_MAX_BINS; i++) repeated += window.prefix.repeated[i] > 0.75f;
        EXPECT_NEAR(known_timing_error(window.sync.start), spread / 2, 1);
        EXPECT_NEAR(window.sync.offset_hz, -11, 0.2);
        EXPECT_NEAR(window.prefix.signal_share, share_at(15), 0.03);
        EXPECT_NEAR(repeated, hfv_prefix_samples(&hfv_voice_shape) - spread, 2.5);
    }
    hfv_fft_destroy(fft);
}

static hfv_sighting sight_preamble(hfv_channel_config channel) {
    known_send(channel, 20, KNOWN_LEAD_S + 1);
    const hfv_coarse_sync coarse = known_coarse_sync(&hfv_preamble_shape, HFV_CORRELATOR_SHORT);
    hfv_framing_search *search = hfv_framing_search_create(&USUAL);
    hfv_sighting sighting;
    cr_assert(hfv_framing_search_run(search, known.baseband, &coarse, 0, &sighting));
    hfv_framing_search_destroy(search);
    return sighting;
}

Test(search, the_framing_sequence_gives_the_start_the_whole_offset_and_the_sideband) {
    for (int i = 0; i < 4; i++) {
        hfv_channel_config channel = test_channel(3, 3);
        channel.offset_hz = i % 2 ? 187 : -140;
        channel.inverted = i / 2;
        const hfv_sighting sighting = sight_preamble(channel);
        EXPECT_NEAR(sighting.sync.start, known_place(0), 2);
        EXPECT_NEAR(sighting.sync.offset_hz, channel.offset_hz * (channel.inverted ? -1 : 1), 2);
        cr_expect_eq(sighting.sync.inverted, channel.inverted);
    }
}

static hfv_preamble read_preamble(hfv_channel_config channel) {
    const hfv_sighting sighting = sight_preamble(channel);
    known_send(channel, 20, INFINITY);
    hfv_preamble_reader *reader = hfv_preamble_reader_create(&USUAL);
    hfv_preamble preamble;
    cr_assert(hfv_preamble_read(reader, known.baseband, &sighting, &preamble));
    hfv_preamble_reader_destroy(reader);
    return preamble;
}

Test(search, the_preamble_gives_its_word_and_the_tuning_drift_and_clock_where_the_voice_begins) {
    hfv_channel_config channel = test_channel(5, 4);
    channel.offset_hz = 33.3;
    channel.drift_hz_per_s = -2;
    channel.clock_ppm = 600;
    const hfv_preamble preamble = read_preamble(channel);
    const hfv_lock *lock = &preamble.lock;
    cr_assert(preamble.has_message);
    cr_expect_arr_eq(&preamble.message, &known.sender.message, sizeof preamble.message);
    EXPECT_NEAR(lock->sync.start, known_frame_start(-1), 1);
    EXPECT_NEAR(lock->sync.offset_hz, known_offset_hz(lock->sync.start), 0.15);
    EXPECT_NEAR(lock->drift_hz_per_s.value, -2, 0.2);
    EXPECT_NEAR(lock->clock_error.value * 1e6, 600, 40);
    EXPECT_NEAR(lock->spread_hz, 0, 0.3);
}

Test(search, the_preamble_tells_fast_fading_from_slow) {
    for (int spread_hz = 1; spread_hz <= 4; spread_hz += 3) {
        double mean_hz = 0;
        for (uint64_t seed = 1; seed <= 6; seed++) {
            hfv_channel_config channel = test_channel(20, seed);
            hfv_channel_set_profile(&channel, "poor");
            channel.paths[0].spread_hz = channel.paths[1].spread_hz = spread_hz;
            mean_hz += read_preamble(channel).lock.spread_hz / 6;
        }
        EXPECT_NEAR(mean_hz / spread_hz, 1, 0.4);
    }
}

enum { EDGE_FRAMES = 14 };

/* Tones `shift` bins up, less `cut` at each edge, over noise 15 dB down. */
static void fill_frames(hfv_random *random, int shift, int cut,
                        hfv_heard_frame frames[EDGE_FRAMES]) {
    for (int bin = 0; bin < HFV_MAX_BINS; bin++) {
        const int tone = bin - HFV_MAX_BINS / 2 + HFV_TONES / 2 - shift;
        const float size = tone >= cut && tone < HFV_TONES - cut ? 1 : 0;
        double turns = 0;
        for (int i = 0; i < EDGE_FRAMES; i++) {
            turns += 0.125 + 0.25 * (double)(hfv_random_bits(random) % 4) +
                     shift * HFV_TONE_SPACING_HZ * HFV_FRAME_S;
            frames[i].bins[bin] =
                size * hfv_phasor(turns) + 0.18f * hfv_phasor(hfv_random_uniform(random));
            frames[i].power = 1;
        }
    }
}

Test(search, the_bands_edges_or_the_vernier_say_which_bins_hold_the_tones) {
    hfv_random random = hfv_random_start(1, 0);
    for (int shift = -3; shift <= 3; shift += 3)
        for (int filtered = 0; filtered < 2; filtered++) {
            hfv_heard_frame frames[EDGE_FRAMES];
            fill_frames(&random, shift, filtered, frames);
            /* A low share turns the vernier off. */
            const hfv_band_edges edges =
                hfv_band_edges_find(frames, EDGE_FRAMES, filtered ? 0.97f : 0.1f, 0, NAN);
            cr_expect_eq(edges.shift, shift, "%d for %d", edges.shift, shift);
            cr_expect_not(hfv_band_edges_allow(&edges, shift + 4));
        }
}

Test(search, late_entry_gives_the_timing_the_whole_offset_the_sideband_and_the_rotation) {
    hfv_entry_search *search = hfv_entry_search_create(&USUAL);
    for (int inverted = 0; inverted < 2; inverted++) {
        hfv_channel_config channel = test_channel(6, 5);
        channel.offset_hz = -163;
        channel.inverted = inverted;
        known_send(channel, 120, INFINITY);
        const hfv_entry_request request = {
            .coarse = known_coarse_sync(&hfv_voice_shape, HFV_CORRELATOR_LONG),
            .frames = 40,
            .phase_map = HFV_DEFAULT_PHASE_MAP};
        hfv_entry entry;
        cr_assert(hfv_entry_search_run(search, known.baseband, &request, &entry));
        const hfv_sync_estimate sync = entry.lock.sync;
        const long frame = lround((sync.start - known_frame_start(0)) / hfv_voice_shape.samples);
        EXPECT_NEAR(known_timing_error(sync.start), 0, 1);
        EXPECT_NEAR(sync.offset_hz, inverted ? 163 : -163, 0.3);
        cr_expect_eq(sync.inverted, inverted);
        cr_expect_eq(entry.lock.rotation, (frame + 1) % HFV_TONES);
    }
    hfv_entry_search_destroy(search);
}
