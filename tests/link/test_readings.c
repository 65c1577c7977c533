/* Senders who read the standard otherwise. */
#include "dsp/maths.h"
#include "tests/link/scene.h"

#include <hfvoice/transmitter.h>

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

TestSuite(readings, .init = scene_clear, .fini = scene_clear, .timeout = 240);

static const double voice_s = SCENE_LEAD_S + TEST_VOICE_START_S;

static hfv_reading reading_of(const char *names) {
    hfv_reading reading = {0};
    char copy[HFV_READING_TEXT_SIZE], *rest = copy;
    snprintf(copy, sizeof copy, "%s", names);
    for (const char *name = strsep(&rest, ","); name && *name; name = strsep(&rest, ","))
        cr_assert_eq(hfv_reading_add(&reading, name), HFV_OK, "%s", name);
    return reading;
}

static void expect_reading(const test_transmission *heard, const char *names) {
    char wanted[HFV_READING_TEXT_SIZE], found[HFV_READING_TEXT_SIZE];
    const hfv_reading reading = reading_of(names);
    hfv_reading_text(&reading, wanted);
    hfv_reading_text(&heard->at_end.reading, found);
    cr_expect_str_eq(found, wanted, "'%s', not '%s', in mode %d", found, wanted,
                     heard->at_end.mode);
}

/* About 2 s of it. Coding speech takes longer than all the rest. */
static test_bits speech(hfv_mode mode) {
    static test_bits spoken[2];
    const bool chained = mode == HFV_MODE_800;
    if (!spoken[chained].data)
        spoken[chained] = test_spoken_frames(chained ? HFV_CODEC_LPC800 : HFV_CODEC_LPC10);
    test_bits copy = {0};
    test_keep_bits(&copy, spoken[chained].data, (chained ? 26 : 96) * HFV_FRAME_BITS);
    return copy;
}

static hfv_rx_config frames_only(hfv_mode mode) {
    hfv_rx_config config = test_receiver(mode);
    config.on_speech = NULL;
    return config;
}

static bool is_of_chain(const char *names) {
    return strstr(names, "interleaver") || strstr(names, "symbols");
}

static void pass_channel(uint64_t seed) {
    hfv_channel_config channel = test_channel(15, seed);
    channel.offset_hz = (double)(seed * 37 % 160) - 80;
    test_propagate(channel, &scene.signal);
}

static void send_as(const char *names, hfv_mode mode, uint64_t seed) {
    scene_clear();
    scene.sender = test_usual_sender(seed);
    scene.sender.reading = names;
    scene_send(mode, speech(mode));
}

static void expect_all(const char *names, hfv_mode mode, hfv_rx_config config) {
    test_hearing_free(&scene.heard);
    scene.heard = test_hear(config, scene.signal, 80);
    cr_expect_eq(scene.heard.count, 1, "%s: %zu transmissions", names, scene.heard.count);
    const test_transmission *heard = &scene.heard.of[0];
    cr_expect_eq(heard->at_end.mode, mode, "%s", names);
    cr_expect(heard->at_end.has_mi, "%s", names);
    cr_expect_arr_eq(heard->at_end.mi, scene.sender.message.mi, HFV_MI_BYTES, "%s", names);
    cr_expect_eq(heard->at_end.eot, mode == HFV_MODE_800, "%s", names);
    expect_reading(heard, names);
    /* With no reference, nothing can show what the first frame changed. */
    const size_t unreadable = mode == HFV_MODE_2400 && strstr(names, "reference-frames-0");
    const test_tally tally = test_compare(heard, scene.payload, 0);
    /* Now and then one frame of noise passes for the signal's last. */
    cr_expect_leq(heard->frame_count - tally.sent, 1, "%s: %zu frames", names, heard->frame_count);
    cr_expect_eq(tally.right + unreadable, tally.sent, "%s: %zu right", names, tally.right);
}

/* One that can be told on its own, or NULL after the last. */
static const char *departure(size_t index) {
    const char *name = hfv_reading_name_at(4 + index); /* The maps have tests of their own. */
    return name && strcmp(name, "dummy-last-only") == 0 ? "system-preambles-2,dummy-last-only"
                                                        : name;
}

static void expect_each_departure(hfv_mode mode) {
    for (size_t i = 0; departure(i); i++) {
        if (mode == HFV_MODE_2400 && is_of_chain(departure(i))) continue;
        send_as(departure(i), mode, i + 1);
        pass_channel(i + 1);
        expect_all(departure(i), mode, frames_only(HFV_MODE_AUTO));
    }
}

Test(readings, each_departure_is_named_and_costs_no_speech_in_mode_2400) {
    expect_each_departure(HFV_MODE_2400);
}

Test(readings, each_departure_is_named_and_costs_no_speech_in_mode_800) {
    expect_each_departure(HFV_MODE_800);
}

static const char *const combinations[] = {
    "",
    "golay-checks-reversed,golay-data-reversed,golay-checks-first",
    "golay-reciprocal,golay-checks-reversed",
    "golay-parity-last,golay-parity-odd,rotation-reversed,golay-reciprocal",
    "rotation-reversed,golay-checks-reversed,golay-data-reversed,golay-checks-first",
    "rotation-none,golay-parity-first,golay-checks-first,golay-words-swapped",
    "framing-delayed,framing-inverted,bch-powers-falling,bch-checks-reversed,golay-parity-last",
    "framing-reciprocal,bch-reciprocal,system-preambles-3,dummy-word,golay-data-reversed",
    "bch-message-reversed,bch-checks-reversed,bch-checks-first,dummy-frames-0,reference-frames-3",
    "system-preambles-2,reference-frames-0,rotation-reversed,tones-reversed,frame-inverted"};

Test(readings, several_departures_at_once_live_or_with_the_mode_given) {
    for (size_t i = 0; i < 2 * HFV_COUNT(combinations); i++) {
        const hfv_mode mode = i % 2 ? HFV_MODE_800 : HFV_MODE_2400;
        send_as(combinations[i / 2], mode, i + 1);
        pass_channel(i + 1);
        hfv_rx_config config = frames_only(HFV_MODE_AUTO);
        config.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
        expect_all(combinations[i / 2], mode, config);
        expect_all(combinations[i / 2], mode, frames_only(mode));
    }
}

/* Its word also decodes in the wrong place. */
Test(readings, a_message_of_next_to_all_zeros_misleads_nothing) {
    static const char *const names[] = {"",
                                        "framing-inverted",
                                        "framing-delayed",
                                        "framing-reversed",
                                        "framing-aligned",
                                        "framing-delayed,framing-inverted",
                                        "system-preambles-3",
                                        "dummy-frames-6",
                                        "golay-data-reversed"};
    for (size_t i = 0; i < 2 * HFV_COUNT(names); i++) {
        scene_clear();
        scene.sender.message = (hfv_bch_message){.control = (int)(i % 2)};
        scene.sender.reading = names[i / 2];
        scene_send(HFV_MODE_2400, speech(HFV_MODE_2400));
        pass_channel(i + 1);
        expect_all(names[i / 2], HFV_MODE_2400, frames_only(HFV_MODE_AUTO));
    }
}

Test(readings, a_chain_shows_a_first_frame_that_the_rotation_hides) {
    static const char *const names[] = {"reference-frames-0,rotation-none",
                                        "reference-frames-2,rotation-from-reference",
                                        "reference-frames-3,rotation-from-reference"};
    for (size_t i = 0; i < HFV_COUNT(names); i++) {
        send_as(names[i], HFV_MODE_800, i + 1);
        pass_channel(i + 1);
        expect_all(names[i], HFV_MODE_800, frames_only(HFV_MODE_AUTO));
    }
}

Test(readings, the_preamble_may_have_another_level_than_the_voice) {
    for (int i = 0; i < 2; i++) {
        send_as("golay-parity-last", HFV_MODE_2400, 1);
        for (size_t at = 0; at < (size_t)((voice_s - 0.0225) * TEST_RATE_HZ); at++)
            scene.signal.data[at] *= i ? 2.0f : 0.5f;
        pass_channel(1);
        expect_all(scene.sender.reading, HFV_MODE_2400, frames_only(HFV_MODE_AUTO));
    }
}

Test(readings, a_quick_reply_under_another_reading_is_another_station) {
    for (int i = 0; i < 2; i++) {
        const char *names[] = {"", "rotation-reversed,golay-data-reversed"};
        send_as(names[i], HFV_MODE_2400, 1);
        const double end_s = (double)scene.signal.count / TEST_RATE_HZ;
        scene.sender.reading = names[1 - i];
        scene_send(HFV_MODE_2400, speech(HFV_MODE_2400));
        scene_cut(end_s, voice_s);
        pass_channel(1);
        expect_reading(scene_hear(frames_only(HFV_MODE_AUTO), 2), names[1 - i]);
        expect_reading(&scene.heard.of[0], names[i]);
    }
}

Test(readings, the_phase_map_is_named_with_the_rest) {
    scene.sender.phase_map = (hfv_phase_map){{0, 90, 270, 180}};
    scene.sender.reading = "bch-reciprocal,golay-parity-last";
    scene_send(HFV_MODE_2400, speech(HFV_MODE_2400));
    pass_channel(1);
    const char *names = "map-on-axes,map-second-inverted,bch-reciprocal,golay-parity-last";
    expect_all(names, HFV_MODE_2400, frames_only(HFV_MODE_AUTO));
    scene_cut(0, voice_s + 0.2);
    expect_reading(scene_hear(frames_only(HFV_MODE_AUTO), 1),
                   "map-on-axes,map-second-inverted,golay-parity-last");
}

static void expect_late_entry(const char *names, hfv_mode mode, uint64_t seed, bool inverted) {
    const size_t missed = 12;
    send_as(names, mode, seed);
    scene_cut(0, voice_s + ((double)missed - 1.1) * 0.0225);
    hfv_channel_config channel = test_channel(15, seed);
    channel.offset_hz = (double)(seed * 37 % 160) - 80;
    channel.inverted = inverted;
    test_propagate(channel, &scene.signal);
    test_hearing_free(&scene.heard);
    scene.heard = test_hear(frames_only(HFV_MODE_AUTO), scene.signal, 80);
    cr_expect_eq(scene.heard.count, 1, "%s: %zu transmissions", names, scene.heard.count);
    const test_transmission *heard = &scene.heard.of[0];
    cr_expect_eq(heard->at_end.mode, mode, "%s", names);
    cr_expect_eq(heard->at_end.inverted, inverted, "%s", names);
    cr_expect_float_eq(fabs(heard->at_end.offset_hz), fabs(channel.offset_hz), 1, "%s", names);
    expect_reading(heard, names);
    const size_t sent = scene.payload.count / HFV_FRAME_BITS;
    const size_t whole = sent - (mode == HFV_MODE_800 ? missed / 3 : missed + 1);
    cr_expect(heard->frame_count >= whole && heard->frame_count <= sent, "%s: %zu frames", names,
              heard->frame_count);
    cr_expect_geq(test_compare(heard, scene.payload, sent - heard->frame_count).right, whole, "%s",
                  names);
}

Test(readings, after_late_entry) {
    static const char *const names[] = {
        "rotation-reversed",  "rotation-none",       "golay-reciprocal", "golay-checks-reversed",
        "golay-parity-last",  "golay-parity-first",  "golay-parity-odd", "golay-data-reversed",
        "golay-checks-first", "golay-words-swapped", "frame-reversed"};
    for (size_t i = 0; i < 2 * HFV_COUNT(names); i++)
        expect_late_entry(names[i / 2], i % 2 ? HFV_MODE_800 : HFV_MODE_2400, i + 1, false);
    expect_late_entry("symbols-reversed", HFV_MODE_800, 1, false);
}

/* Reversed words under a reversed rotation are our own words, with the spectrum inverted. */
Test(readings, several_after_late_entry_and_either_way_up) {
    for (size_t i = 0; i < 4 * 6; i++)
        expect_late_entry(combinations[i / 4], i % 2 ? HFV_MODE_800 : HFV_MODE_2400, i + 1, i & 2);
    expect_late_entry("rotation-reversed", HFV_MODE_2400, 1, true);
}

Test(readings, cipher_text_too_shows_which_way_up_it_is) {
    for (uint64_t i = 0; i < 8; i++) {
        scene_clear();
        scene.sender.reading =
            i % 2 ? "rotation-reversed" : "rotation-reversed,golay-reciprocal,golay-checks-first";
        scene_send(HFV_MODE_2400, test_random_frames(i, 60));
        scene_mute(0, voice_s + 0.03 * (double)i);
        hfv_channel_config channel = test_channel(20, i);
        channel.inverted = i % 2;
        test_propagate(channel, &scene.signal);
        const test_transmission *heard = scene_hear(frames_only(HFV_MODE_AUTO), 1);
        cr_expect_eq(heard->at_end.inverted, channel.inverted, "case %d", (int)i);
        expect_reading(heard, scene.sender.reading);
    }
}

Test(readings, joining_within_a_word_of_all_zeros_shows_no_departure) {
    for (int i = 0; i < 8; i++) {
        scene_clear();
        scene.sender.message = (hfv_bch_message){0};
        scene_send(HFV_MODE_2400, speech(HFV_MODE_2400));
        scene_cut(0, voice_s - 0.1 * (i + 1));
        test_propagate(test_channel(25, 1), &scene.signal);
        const test_transmission *heard = scene_hear(frames_only(HFV_MODE_AUTO), 1);
        expect_reading(heard, "");
        /* The reference frame may be given as a first frame. */
        const test_transmission rest = {.frames = heard->frames + 1,
                                        .frame_count = heard->frame_count - 1};
        const size_t right = test_compare(heard, scene.payload, 0).right +
                             test_compare(&rest, scene.payload, 0).right;
        cr_expect_geq(right, 95, "case %d: %zu of %zu", i, right, heard->frame_count);
    }
}

Test(readings, the_reading_is_kept_through_a_fade_and_dropped_samples) {
    for (int i = 0; i < 2; i++) {
        send_as(i ? "rotation-reversed,golay-data-reversed" : "golay-parity-last", HFV_MODE_2400,
                1);
        test_bits longer = speech(HFV_MODE_2400);
        for (int copy = 0; copy < 2; copy++)
            test_keep_bits(&longer, scene.payload.data, scene.payload.count);
        scene.signal.count = 0;
        scene_send(HFV_MODE_2400, longer);
        scene_cut(voice_s + 4.5, 0.1);
        scene_mute(voice_s + 2.5, 0.5);
        pass_channel(1);
        const test_transmission *heard = scene_hear(frames_only(HFV_MODE_AUTO), 1);
        expect_reading(heard, scene.sender.reading);
        cr_expect_geq(test_compare(heard, scene.payload, 0).right, 3 * 96 - 35);
    }
}

static void transmit(const char *names, hfv_mode mode) {
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = mode;
    config.rate_hz = TEST_RATE_HZ;
    config.clip = false;
    config.control = scene.sender.message.control;
    memcpy(config.mi, scene.sender.message.mi, sizeof config.mi);
    config.reading = reading_of(names);
    config.on_samples = test_keep_samples;
    config.user = &scene.signal;
    hfv_tx *tx;
    cr_assert_eq(hfv_tx_create(&config, &tx), HFV_OK);
    scene.payload = speech(mode);
    hfv_tx_begin(tx);
    for (size_t at = 0; at < scene.payload.count; at += HFV_FRAME_BITS)
        hfv_tx_push_frame(tx, scene.payload.data + at);
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
}

/* The receiver's names are held to the second transmitter above, so they can judge the first. */
Test(readings, our_transmitter_sends_each_of_them) {
    for (size_t i = 0; hfv_reading_name_at(i); i++) {
        const char *names = i < 4 ? hfv_reading_name_at(i) : departure(i - 4);
        const hfv_mode mode = is_of_chain(names) || i % 4 == 0 ? HFV_MODE_800 : HFV_MODE_2400;
        scene_clear();
        transmit(names, mode);
        expect_all(names, mode, frames_only(HFV_MODE_AUTO));
    }
}

Test(readings, a_fixed_reading_hears_as_deep_as_ours_and_nothing_else) {
    const char *names = "framing-reversed,bch-reciprocal,system-preambles-2,dummy-frames-1,"
                        "rotation-reversed,golay-checks-first,symbols-reversed,interleaver-ones";
    hfv_rx_config config = frames_only(HFV_MODE_AUTO);
    config.reading = reading_of(names);
    config.fixed_reading = true;
    send_as(names, HFV_MODE_800, 1);
    test_propagate(test_channel(0, 1), &scene.signal);
    expect_all(names, HFV_MODE_800, config);

    config.reading = (hfv_reading){0};
    send_as("golay-reciprocal", HFV_MODE_2400, 1);
    pass_channel(1);
    cr_expect_eq(scene_hear(config, 1)->at_end.why, HFV_WHY_UNKNOWN_CODE);
    scene_cut(0, voice_s);
    scene_hear(config, 0);
}

Test(readings, one_that_is_only_expected_leaves_ours_audible) {
    hfv_rx_config config = frames_only(HFV_MODE_AUTO);
    config.reading = reading_of("framing-inverted,bch-checks-reversed,system-preambles-2,"
                                "rotation-reversed,golay-data-reversed");
    send_as("", HFV_MODE_2400, 1);
    pass_channel(1);
    expect_all("", HFV_MODE_2400, config);
}

Test(readings, cipher_text_settles_the_code_but_not_the_order_of_its_data) {
    scene.sender.reading = "rotation-reversed,golay-parity-last,golay-data-reversed";
    scene_send(HFV_MODE_2400, test_random_frames(1, 100));
    pass_channel(1);
    const test_transmission *heard = scene_hear(frames_only(HFV_MODE_AUTO), 1);
    cr_expect_eq(heard->at_end.why, HFV_WHY_RANDOM);
    cr_expect_eq(heard->frame_count, 100);
    expect_reading(heard, scene.sender.reading);
    char open[HFV_READING_TEXT_SIZE];
    hfv_transmission_unsettled(&heard->at_end, open);
    cr_expect_str_eq(open, "rotation-start,golay-generator,golay-checks,golay-data,golay-fields,"
                           "golay-words,frame-order,frame-sign,symbol-order,interleaver-fill");
}

Test(readings, an_unknown_code_is_followed_to_its_end) {
    for (int i = 0; i < 4; i++) {
        const size_t frames = i == 3 ? 14 : 260;
        scene_clear();
        scene.sender.reading = i == 1 ? "code-unknown,system-preambles-2" : "code-unknown";
        scene_send(HFV_MODE_2400, test_random_frames(1, frames));
        const double end_s = (double)scene.signal.count / TEST_RATE_HZ - SCENE_LEAD_S;
        if (i == 2) scene_mute(voice_s + 2, 1);
        test_send_silence(i == 0 ? 5 : 0, &scene.signal);
        pass_channel((uint64_t)i + 1);
        const test_transmission *heard =
            scene_hear(test_receiver(i == 2 ? HFV_MODE_2400 : HFV_MODE_AUTO), 1);
        cr_expect_eq(heard->at_end.mode, HFV_MODE_OPAQUE, "case %d", i);
        cr_expect_eq(heard->at_end.why, HFV_WHY_UNKNOWN_CODE, "case %d", i);
        cr_expect_float_eq(heard->at_end.end_s, end_s, 0.03, "case %d: %f", i, heard->at_end.end_s);
        cr_expect_eq(heard->speech_samples, 0);
    }
}

Test(readings, our_own_code_in_a_deep_selective_fade_is_not_unknown) {
    for (uint64_t seed = 1; seed <= 12; seed++) {
        send_as("", HFV_MODE_800, seed);
        hfv_channel_config channel = test_channel(8, seed);
        hfv_channel_set_profile(&channel, "poor");
        test_propagate(channel, &scene.signal);
        const test_transmission *heard = scene_hear(frames_only(HFV_MODE_AUTO), 1);
        cr_expect_eq(heard->at_end.mode, HFV_MODE_800, "seed %d", (int)seed);
        expect_reading(heard, "");
    }
}

Test(readings, data_on_16_tones_is_followed_to_its_end_and_gives_way_to_the_next_preamble) {
    for (int i = 0; i < 3; i++) {
        scene_clear();
        test_bits data = test_random_frames(1, 320); /* 540 frames of 32 bits. */
        test_send_silence(SCENE_LEAD_S, &scene.signal);
        test_send_data(&scene.sender, data, &scene.signal);
        free(data.data);
        const double end_s = (double)scene.signal.count / TEST_RATE_HZ;
        if (i == 1) scene_mute(4, 1);
        if (i == 1) test_send_silence(5, &scene.signal);
        if (i == 2) scene_send(HFV_MODE_2400, speech(HFV_MODE_2400));
        hfv_channel_config channel = test_channel(10, 1);
        channel.clock_ppm = i == 0 ? 0 : 100;
        test_propagate(channel, &scene.signal);
        const test_transmission *last = scene_hear(test_receiver(HFV_MODE_AUTO), i == 2 ? 2 : 1);
        const test_transmission *heard = &scene.heard.of[0];
        cr_expect_eq(heard->at_end.mode, HFV_MODE_OPAQUE, "case %d", i);
        cr_expect_eq(heard->at_end.why, HFV_WHY_DATA, "case %d", i);
        cr_expect_float_eq(heard->at_end.end_s, end_s, 0.02, "case %d: %f", i, heard->at_end.end_s);
        cr_expect_float_eq(heard->at_end.snr_db, 10, 2, "case %d: %f", i, heard->at_end.snr_db);
        cr_expect_float_eq((double)heard->diagnostics, 540, 1.1, "case %d", i);
        if (i == 2) scene_expect_whole(last, "after data");
    }
}

Test(readings, names_that_clash_or_do_not_exist_are_refused) {
    hfv_reading reading = reading_of("golay-parity-last,golay-parity-last");
    cr_expect_eq(hfv_reading_add(&reading, "golay-parity-first"), HFV_ERR_STATE);
    cr_expect_eq(hfv_reading_add(&reading, "golay"), HFV_ERR_ARGUMENT);
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    config.reading.choices[0] = 2;
    hfv_rx *rx;
    cr_expect_eq(hfv_rx_create(&config, &rx), HFV_ERR_ARGUMENT);
}
