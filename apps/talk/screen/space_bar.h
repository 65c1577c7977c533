/* Tells presses of the space bar from the repeats that a terminal sends while it is held down. */
#ifndef HFV_APPS_TALK_SCREEN_SPACE_BAR_H
#define HFV_APPS_TALK_SCREEN_SPACE_BAR_H

#include <stdbool.h>

/* Zeroed, it has seen nothing. */
typedef struct {
    bool seen;
    bool in_doubt; /* The last space is a press, unless another follows at once. */
    double last_s;
} hfv_space_bar;

/* Call it many times a second, saying whether a space came. True once for each press. */
bool hfv_space_bar_pressed(hfv_space_bar *bar, bool space_came, double now_s);

#endif
