/* Takes the terminal for ncurses, and gives it back however the program ends. */
#ifndef HFV_APPS_TALK_SCREEN_TERMINAL_H
#define HFV_APPS_TALK_SCREEN_TERMINAL_H

#include "radio/error.h"

/* What getch() gives around pasted text. They lie beyond ncurses' own codes. */
enum { HFV_KEY_PASTE_BEGINS = 2000, HFV_KEY_PASTE_ENDS };

/* Whether standard input and output are a terminal that can place its cursor. */
bool hfv_terminal_is_usable(void);
/* Standard error is silenced until it is given back, as drivers print there. */
bool hfv_terminal_take(hfv_error *error);
void hfv_terminal_give_back(void);

/* Whether Ctrl-Z has been pressed; if so, call hfv_terminal_suspend() when it is safe to stop. */
bool hfv_terminal_wants_suspending(void);
/* Returns when the program is continued. */
void hfv_terminal_suspend(void);

#endif
