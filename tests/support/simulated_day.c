#include "tests/support/simulated_day.h"

#include <err.h>
#include <malloc.h>
#include <math.h>
#include <stdlib.h>

static const double before_s = 2.5, speech_s = 3, after_s = 3, longest_step_s = 5;

static void run(test_stations *s, double seconds) {
    if (!test_stations_run(s, seconds)) errx(1, "%s", s->failure.text);
    test_count_events(s->sending, HFV_EVENT_KEYED, NULL);
    test_count_events(s->listening, HFV_EVENT_END, NULL);
}

test_over_figures test_day_over(test_stations *s, hfv_mode mode, double quiet_s) {
    test_samples speech = test_speech("hts1a");
    test_stations_forget(s);
    for (int i = 0; i < before_s * HFV_SPEECH_RATE_HZ; i++)
        test_keep_samples(&s->spoken, &(float){0}, 1);
    test_keep_samples(&s->spoken, speech.data, speech.count);
    free(speech.data);
    hfv_board_order(s->listening, (hfv_order){.kind = HFV_ORDER_MONITOR, .on = true});
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_MODE, .mode = mode});
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_KEY});
    run(s, before_s + speech_s);
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_UNKEY});
    run(s, after_s);
    const hfv_stoi_score score = test_stations_score(s, before_s, speech_s - 0.01);
    for (int step = 0; step * longest_step_s < quiet_s; step++) {
        test_stations_forget(s);
        run(s, fmin(quiet_s - step * longest_step_s, longest_step_s));
    }
    const struct mallinfo2 heap = mallinfo2();
    return (test_over_figures){score.delay_ms, score.stoi, heap.uordblks + heap.hblkhd};
}
