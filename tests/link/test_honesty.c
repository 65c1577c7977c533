/* What the receiver says of signals that it cannot read, or reads badly. */
#include "dsp/maths.h"
#include "tests/link/scene.h"
#include "tests/support/stations.h"

#include <criterion/criterion.h>

TestSuite(honesty, .init = scene_clear, .fini = scene_clear, .timeout = 240);

static const hfv_transmission *hear_one(hfv_mode mode, double speech_s, double snr_db) {
    scene_clear();
    test_station station = {.mode = mode, .seed = 3, .start_s = 0.3, .speech_s = speech_s};
    test_station_send(&station, &scene.signal);
    scene.payload = station.payload;
    test_add_channel_noise(snr_db, 1, &scene.signal);
    return &scene_hear(test_receiver(HFV_MODE_AUTO), 1)->at_end;
}

Test(honesty, a_signal_too_weak_to_read_is_not_called_encrypted) {
    for (int snr_db = -6; snr_db <= -4; snr_db++) {
        const hfv_transmission *end = hear_one(HFV_MODE_800, 3, snr_db);
        cr_expect(end->mode == HFV_MODE_OPAQUE && end->why == HFV_WHY_WEAK, "%d dB", snr_db);
    }
    cr_expect_eq(hear_one(HFV_MODE_OPAQUE, 3, -3)->why, HFV_WHY_WEAK);
}

Test(honesty, random_bits_under_valid_codes_are) {
    cr_expect_eq(hear_one(HFV_MODE_OPAQUE, 3, 4)->why, HFV_WHY_RANDOM);
    cr_expect_eq(hear_one(HFV_MODE_OPAQUE, 1, 15)->why, HFV_WHY_RANDOM);
    cr_expect_eq(hear_one(HFV_MODE_2400, 1, 15)->why, HFV_WHY_NONE);
}

Test(honesty, spoilt_frames_are_counted_and_good_ones_are_not) {
    const test_honesty garbage = test_count_spoilt(1, -3, 0, 1);
    cr_expect_gt(garbage.spoilt, garbage.sent * 9 / 10);
    cr_expect_leq(garbage.spoilt_as_good, 2);
    const test_honesty good = test_count_spoilt(1, 6, 0, 1);
    cr_expect_eq(good.lost + good.doubtful, 0);

    const hfv_transmission *end = hear_one(HFV_MODE_2400, 3, 1);
    uint64_t marked = 0;
    for (size_t i = 0; i < scene.heard.of[0].frame_count; i++)
        marked += scene.heard.of[0].frames[i].doubtful;
    cr_expect(marked > 0 && marked < end->frames / 2 && end->doubtful == marked);
}

Test(honesty, a_step_in_tuning_passes_at_most_three_wrong_frames) {
    const double steps_hz[] = {4, 7, -9, 11.1, -11.1, 14, -17, 20, -22.2};
    for (size_t i = 0; i < HFV_COUNT(steps_hz); i++) {
        const test_honesty count =
            test_count_spoilt(i + 1, 20, steps_hz[i], i % 2 ? HFV_RX_LIVE_LOOKAHEAD_S : 1);
        cr_expect_leq(count.wrong_as_good, 3, "%g Hz", steps_hz[i]);
        cr_expect_leq(count.lost + count.doubtful, 6, "%g Hz", steps_hz[i]);
    }
}

Test(honesty, late_entry_through_steep_filters_finds_the_tuning_30_times_in_30) {
    for (uint64_t seed = 1; seed <= 30; seed++) {
        const double error_hz =
            test_enter_through_filters(seed & 2 ? HFV_MODE_800 : HFV_MODE_2400, seed, 15, 0);
        cr_expect(fabs(error_hz) < 3, "seed %d: %g Hz", (int)seed, error_hz);
    }
}
