/* The small parts under a station, each by itself. */
#include "apps/speech_processor.h"
#include "apps/talk/engine/backlog.h"
#include "apps/talk/engine/history.h"
#include "apps/talk/keyer/voice_detector.h"
#include "apps/talk/screen/keyboard.h"
#include "apps/talk/screen/space_bar.h"
#include "dsp/maths.h"
#include "dsp/random.h"
#include "radio/live/port.h"
#include "tests/support/samples.h"

#include <criterion/criterion.h>
#include <liquid/liquid.h>
#include <stdlib.h>

enum { BLOCK = 40 };
static const double block_s = (double)BLOCK / HFV_SPEECH_RATE_HZ;

static void count_samples(void *total, const float *samples, size_t count) {
    (void)samples;
    *(double *)total += (double)count / HFV_SPEECH_RATE_HZ;
}

/* A steady tone has no pause to shorten, so all is left to the resampler. */
Test(backlog, holds_its_queue_for_ten_minutes_of_unbroken_sound_with_clocks_200_ppm_apart) {
    float tone[BLOCK];
    for (int i = 0; i < BLOCK; i++) tone[i] = (float)(0.3 * sin(HFV_TAU * 3 * i / BLOCK));
    for (int ppm = -200; ppm <= 200; ppm += 400) {
        double excess_s = 0, furthest_s = 0;
        hfv_backlog *backlog = hfv_backlog_create(HFV_NARROWBAND, 0, count_samples, &excess_s);
        for (int block = 0; block * block_s < 600; block++) {
            hfv_backlog_push(backlog, tone, BLOCK);
            excess_s -= block_s * (1 + ppm * 1e-6);
            hfv_backlog_note(backlog, excess_s, block_s);
            furthest_s = fmax(furthest_s, fabs(excess_s));
        }
        cr_expect_lt(furthest_s, 0.006, "%d ppm: %g s", ppm, furthest_s);
        hfv_backlog_destroy(backlog);
    }
}

Test(backlog, without_a_pause_it_is_worked_off_by_hurrying) {
    float tone[BLOCK];
    for (int i = 0; i < BLOCK; i++) tone[i] = (float)(0.3 * sin(HFV_TAU * 3 * i / BLOCK));
    double excess_s = 1.5;
    hfv_backlog *backlog = hfv_backlog_create(HFV_NARROWBAND, 0, count_samples, &excess_s);
    for (int block = 0; block * block_s < 120; block++) {
        hfv_backlog_push(backlog, tone, BLOCK);
        excess_s -= block_s;
        hfv_backlog_note(backlog, excess_s, block_s);
    }
    cr_expect(excess_s > 0 && excess_s < 0.04, "%g s", excess_s);
    hfv_backlog_destroy(backlog);
}

static double energy_of(const test_samples *sound) {
    double energy = 0;
    for (size_t i = 0; i < sound->count; i++) energy += sound->data[i] * sound->data[i];
    return energy;
}

Test(backlog, cuts_pauses_and_no_speech_at_any_level_or_background) {
    static const float gains[] = {1, 0.02f, 1}, noise_peaks[] = {0, 0, 0.01f};
    for (size_t trial = 0; trial < HFV_COUNT(gains); trial++) {
        test_samples clip = test_speech("hts1a"), spoken = {0}, kept = {0};
        unsigned seed = 1;
        for (size_t i = 0; i < 3 * (clip.count + 8000); i++) {
            const size_t at = i % (clip.count + 8000);
            const float noise = noise_peaks[trial] * ((float)(rand_r(&seed) % 2001) / 1000 - 1);
            test_keep_samples(
                &spoken, &(float){noise + (at < clip.count ? gains[trial] * clip.data[at] : 0)}, 1);
        }
        hfv_backlog *backlog = hfv_backlog_create(HFV_NARROWBAND, 0, test_keep_samples, &kept);
        for (size_t at = 0; at < spoken.count; at += BLOCK) {
            hfv_backlog_note(backlog, 1.5 - (double)(at - kept.count) / HFV_SPEECH_RATE_HZ,
                             block_s);
            hfv_backlog_push(backlog, spoken.data + at, BLOCK);
        }
        hfv_backlog_finish(backlog);
        cr_expect_float_eq((double)(spoken.count - kept.count) / HFV_SPEECH_RATE_HZ, 1.5, 0.02,
                           "trial %zu", trial);
        cr_expect_float_eq(energy_of(&kept) / energy_of(&spoken), 1, 0.01, "trial %zu", trial);
        hfv_backlog_destroy(backlog);
        free(clip.data);
        free(spoken.data);
        free(kept.data);
    }
}

Test(port, an_overrun_is_counted_once_and_leaves_one_gap_and_no_delay) {
    hfv_port port = {.open = true};
    float samples[100] = {0};
    uint64_t gap;
    cr_assert(hfv_port_init(&port, "card", 100, false, 1, &(hfv_error){0}));
    for (int i = 0; i < 5; i++) hfv_port_capture(&port, samples, 30);
    cr_expect_eq(port.mishaps, 1);
    cr_expect(hfv_port_read(&port, samples, 100, &gap) == 100 && gap == 0);
    cr_expect(hfv_port_read(&port, samples, 100, &gap) == 0 && gap == 50);
    hfv_port_capture(&port, samples, 30);
    cr_expect(hfv_port_read(&port, samples, 100, &gap) == 30 && gap == 0);
    hfv_ring_free(&port.ring);
}

/* Spaces come at `first_ms`, and then every `every_ms` from `repeats_ms` until `last_ms`. */
static int presses(hfv_space_bar *bar, int from_ms, int to_ms, int repeats_ms, int every_ms,
                   int last_ms) {
    int count = 0;
    for (int ms = from_ms; ms < to_ms; ms++) {
        const bool repeat = ms >= repeats_ms && ms <= last_ms && (ms - repeats_ms) % every_ms == 0;
        count += hfv_space_bar_pressed(bar, ms == from_ms || repeat, ms / 1000.0);
    }
    return count;
}

Test(space_bar, held_down_it_is_one_press_on_any_keyboard) {
    static const int delays_ms[] = {150, 250, 500, 660, 1000}, intervals_ms[] = {20, 33, 92, 150};
    for (size_t i = 0; i < HFV_COUNT(delays_ms); i++)
        for (size_t k = 0; k < HFV_COUNT(intervals_ms); k++) {
            hfv_space_bar bar = {0};
            cr_expect_eq(presses(&bar, 0, 4400, delays_ms[i], intervals_ms[k], 4000), 1);
            cr_expect_eq(presses(&bar, 4400, 4700, 0, 1, 0), 1, "a tap soon after was missed");
        }
}

Test(space_bar, every_tap_counts_and_a_lone_one_acts_at_once) {
    hfv_space_bar bar = {0};
    cr_expect_eq(presses(&bar, 0, 3000, 400, 400, 1600), 5);
    cr_expect(hfv_space_bar_pressed(&bar, true, 3));
}

/* How many of `count` keys, `every_ms` apart, are taken as typed alone. */
static int typed_alone(hfv_keyboard *keyboard, int from_ms, int count, int every_ms) {
    int alone = 0;
    for (int ms = 0; ms < count * every_ms + 100; ms++) {
        const double now_s = (from_ms + ms) / 1000.0;
        hfv_keystroke typed[2];
        if (ms % every_ms == 0 && ms / every_ms < count) hfv_keyboard_put(keyboard, ' ', now_s);
        if (hfv_keyboard_take(keyboard, now_s, typed) > 0) alone += typed[0].alone;
    }
    return alone;
}

Test(keyboard, takes_fast_typing_and_no_part_of_a_paste) {
    hfv_keyboard keyboard = {0};
    cr_expect_eq(typed_alone(&keyboard, 0, 10, 60), 10);
    cr_expect_eq(typed_alone(&keyboard, 700, 2, 1), 0);
    cr_expect_eq(typed_alone(&keyboard, 802, 50, 20), 0);
    cr_expect_eq(typed_alone(&keyboard, 1902, 1, 400), 0, "the straggler of a paste");
    cr_expect_eq(typed_alone(&keyboard, 2402, 1, 1), 1);
    hfv_keyboard_bracket(&keyboard, true, 3);
    cr_expect_eq(typed_alone(&keyboard, 3000, 3, 1000), 0);
    cr_expect_eq(typed_alone(&keyboard, 6100, 1, 4000), 0);
    cr_expect_eq(typed_alone(&keyboard, 10200, 1, 1), 1, "a bracket that never closes");
}

static void expect_ssb_and_not_noise(double noise_s, double high_hz) {
    hfv_voice_detector *detector = hfv_voice_detector_create(HFV_SPEECH_RATE_HZ);
    hfv_random random = hfv_random_start(1, 0);
    test_samples speech = test_speech("hts1a"), band = {0};
    for (int i = 0; i < noise_s * HFV_SPEECH_RATE_HZ; i++) {
        const double level = i % 9973 < 200 ? 0.3 : 0.02;
        test_keep_samples(&band, &(float){(float)(level * hfv_random_gaussian(&random))}, 1);
    }
    const size_t first = band.count;
    hfv_speech_processor *processor = hfv_speech_processor_create(-20, test_keep_samples, &band);
    hfv_speech_processor_push(processor, speech.data, speech.count);
    const test_samples ssb = {.data = band.data + first, .count = band.count - first};
    const double noise_at_0_db = sqrt(energy_of(&ssb) / (double)ssb.count * 4 / 3);
    for (size_t i = 0; i < ssb.count; i++)
        ssb.data[i] += (float)(noise_at_0_db * hfv_random_gaussian(&random));
    iirfilt_rrrf filter = iirfilt_rrrf_create_lowpass(10, (float)(high_hz / HFV_SPEECH_RATE_HZ));
    iirfilt_rrrf_execute_block(filter, band.data, (unsigned)band.count, band.data);

    cr_expect_not(hfv_voice_detector_push(detector, band.data, first), "%g Hz", high_hz);
    cr_expect(hfv_voice_detector_push(detector, ssb.data, ssb.count), "%g Hz", high_hz);
    iirfilt_rrrf_destroy(filter);
    hfv_speech_processor_destroy(processor);
    hfv_voice_detector_destroy(detector);
    free(speech.data);
    free(band.data);
}

Test(voice_detector, hears_faint_ssb_and_not_minutes_of_noise_with_crashes) {
    expect_ssb_and_not_noise(300, 3000);
}

Test(voice_detector, does_so_through_a_narrow_filter) {
    expect_ssb_and_not_noise(60, 1500);
}

Test(history, the_oldest_speech_gives_way_and_the_rest_is_whole) {
    static float minute[60 * HFV_WIDE_SPEECH_RATE_HZ];
    hfv_history *history = hfv_history_create();
    for (unsigned id = 1; id <= 5; id++) {
        minute[0] = (float)id / 8;
        hfv_history_keep(history, id, HFV_WIDEBAND, minute, HFV_COUNT(minute));
    }
    cr_expect_eq(hfv_history_first_id(history), 3);
    cr_expect_eq(hfv_history_find(history, 2).id, 0);
    hfv_kept_speech kept = hfv_history_find(history, 3);
    cr_expect_eq(hfv_history_read(history, &kept, minute, SIZE_MAX), HFV_COUNT(minute));
    cr_expect_float_eq(minute[0], 3.0 / 8, 1e-4);
    hfv_history_destroy(history);
}
