#include "apps/talk/screen/keyboard.h"

static const double together_s = 0.03;
/* A paste comes in pieces over a network, and its closing bracket may never come. */
static const double burst_ends_s = 0.3, bracket_ends_s = 3;

void hfv_keyboard_bracket(hfv_keyboard *keyboard, bool opens, double now_s) {
    *keyboard = (hfv_keyboard){.bracketed = opens, .bursting = true, .last_s = now_s};
}

bool hfv_keyboard_put(hfv_keyboard *keyboard, int key, double now_s) {
    keyboard->last_s = now_s;
    keyboard->bursting |= keyboard->bracketed || keyboard->count == 2;
    if (keyboard->bursting)
        keyboard->count = 0;
    else
        keyboard->waiting[keyboard->count++] = key;
    return !keyboard->bursting;
}

int hfv_keyboard_take(hfv_keyboard *keyboard, double now_s, hfv_keystroke typed[2]) {
    const double quiet_s = now_s - keyboard->last_s;
    if (quiet_s > burst_ends_s) keyboard->bursting = false;
    if (quiet_s > bracket_ends_s) keyboard->bracketed = false;
    const int count = quiet_s > together_s ? keyboard->count : 0;
    for (int i = 0; i < count; i++) typed[i] = (hfv_keystroke){keyboard->waiting[i], count == 1};
    keyboard->count -= count;
    return count;
}
