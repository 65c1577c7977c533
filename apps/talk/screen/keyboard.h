/* Tells typing from pasted text. A terminal may bracket a paste, but need not, so each key waits a
 * moment to see whether more follow faster than anyone types. */
#ifndef HFV_APPS_TALK_SCREEN_KEYBOARD_H
#define HFV_APPS_TALK_SCREEN_KEYBOARD_H

#include <stdbool.h>

/* Zeroed, it has seen nothing. */
typedef struct {
    bool bracketed, bursting; /* What comes now is pasted. */
    int waiting[2];           /* Two fingers may land together. */
    int count;
    double last_s;
} hfv_keyboard;

typedef struct {
    int key;
    bool alone; /* A key that transmits or quits counts only if it is. */
} hfv_keystroke;

void hfv_keyboard_bracket(hfv_keyboard *keyboard, bool opens, double now_s);
/* False if the key is part of a paste. */
bool hfv_keyboard_put(hfv_keyboard *keyboard, int key, double now_s);
/* Gives the keys that have proved to be typed, and says how many. */
int hfv_keyboard_take(hfv_keyboard *keyboard, double now_s, hfv_keystroke typed[2]);

#endif
