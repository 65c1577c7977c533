#include "apps/talk/screen/space_bar.h"

/* The longest that a keyboard waits before it repeats, and then between repeats. */
static const double repeat_delay_s = 1.1, repeat_interval_s = 0.2;

bool hfv_space_bar_pressed(hfv_space_bar *bar, bool space_came, double now_s) {
    const double since_s = now_s - bar->last_s;
    const bool stands_alone = since_s > repeat_interval_s;
    const bool was_press = bar->in_doubt && stands_alone;
    if (was_press) bar->in_doubt = false;
    if (!space_came) return was_press;
    const bool is_press = !bar->seen || since_s > repeat_delay_s;
    *bar = (hfv_space_bar){.seen = true, .in_doubt = !is_press && stands_alone, .last_s = now_s};
    return is_press || was_press;
}
