/* Questions and answers, a line at a time, on standard output and input. Those that ask give false
 * when the input ends or the user interrupts. */
#ifndef HFV_APPS_SETUP_PROMPT_H
#define HFV_APPS_SETUP_PROMPT_H

#include <stdbool.h>
#include <stddef.h>

enum { HFV_ANSWER_BYTES = 512, HFV_MOST_CHOICES = 64 };

typedef struct {
    char text[HFV_ANSWER_BYTES];
} hfv_answer;

typedef struct {
    size_t count;
    hfv_answer values[HFV_MOST_CHOICES], notes[HFV_MOST_CHOICES];
} hfv_menu;

/* Prints a paragraph, wrapped and made safe for the terminal. */
void hfv_say(const char *format, ...) __attribute__((format(printf, 1, 2)));
void hfv_say_heading(const char *title);

/* An empty line gives `usual`. Only if that is NULL is the question put again. With no `question`
 * it only waits for a line. */
bool hfv_ask(const char *question, const char *usual, hfv_answer *answer);
bool hfv_ask_yes_or_no(const char *question, bool usual, bool *yes);
/* Whether a line, or the end, can be read within `wait_s`. */
bool hfv_answer_waits(double wait_s);
/* Throws away what was typed or pasted ahead at a terminal. */
void hfv_forget_typing(void);

/* A full menu takes no more. */
void hfv_menu_add(hfv_menu *menu, const char *value, const char *note);
void hfv_menu_show(const hfv_menu *menu);
/* A number gives that row's value, and anything else is taken as it was typed. */
bool hfv_menu_ask(const hfv_menu *menu, const char *question, const char *usual,
                  hfv_answer *answer);

#endif
