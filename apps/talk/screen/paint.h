/* Colours and text on the ncurses screen, on whatever kind of terminal there is. */
#ifndef HFV_APPS_TALK_SCREEN_PAINT_H
#define HFV_APPS_TALK_SCREEN_PAINT_H

#include <stdbool.h>

typedef enum {
    HFV_INK_PLAIN,
    HFV_INK_FAINT,
    HFV_INK_STRONG,
    HFV_INK_GOOD,
    HFV_INK_CAUTION,
    HFV_INK_ALARM,
    HFV_INK_BAR, /* From here on they fill their background. */
    HFV_INK_GOOD_BAR,
    HFV_INK_CAUTION_BAR,
    HFV_INK_ALARM_BAR,
    HFV_INK_COUNT
} hfv_ink;

enum { HFV_SHADES = 12 };

void hfv_paint_start(void);
/* `fancy` where the terminal speaks UTF-8, and else `plain`. */
const char *hfv_glyph(const char *fancy, const char *plain);

/* Writes at most `width` columns, made safe for a terminal, and gives the column after them. */
int hfv_paint(int row, int column, int width, hfv_ink ink, const char *format, ...)
    __attribute__((format(printf, 5, 6)));
void hfv_paint_repeated(int row, int column, int count, hfv_ink ink, const char *glyph);
/* The bytes of `text` that fit `width` columns; `*columns` is how many they take. */
int hfv_text_fitting(const char *text, int width, int *columns);

/* One cell of the waterfall, with a shade from 0 for each of its halves. */
void hfv_paint_shades(int row, int column, int upper, int lower);

#endif
