#include "apps/talk/screen/paint.h"

#include "apps/report/safe_text.h"

#define NCURSES_NOMACROS /* Its attr_set() does not pass the warnings. */
#include <curses.h>
#include <langinfo.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { OWN_COLOUR = -1, FIRST_SHADE_PAIR = HFV_INK_COUNT };

static const struct {
    short foreground, background;
    attr_t with_colour, without_colour;
} inks[HFV_INK_COUNT] = {
    [HFV_INK_PLAIN] = {OWN_COLOUR, OWN_COLOUR, A_NORMAL, A_NORMAL},
    [HFV_INK_FAINT] = {OWN_COLOUR, OWN_COLOUR, A_DIM, A_DIM},
    [HFV_INK_STRONG] = {OWN_COLOUR, OWN_COLOUR, A_BOLD, A_BOLD},
    [HFV_INK_GOOD] = {COLOR_GREEN, OWN_COLOUR, A_NORMAL, A_NORMAL},
    [HFV_INK_CAUTION] = {COLOR_YELLOW, OWN_COLOUR, A_NORMAL, A_NORMAL},
    [HFV_INK_ALARM] = {COLOR_RED, OWN_COLOUR, A_BOLD, A_BOLD},
    [HFV_INK_BAR] = {OWN_COLOUR, OWN_COLOUR, A_REVERSE, A_REVERSE},
    [HFV_INK_GOOD_BAR] = {COLOR_BLACK, COLOR_GREEN, A_NORMAL, A_REVERSE},
    [HFV_INK_CAUTION_BAR] = {COLOR_BLACK, COLOR_YELLOW, A_NORMAL, A_REVERSE},
    [HFV_INK_ALARM_BAR] = {COLOR_WHITE, COLOR_RED, A_BOLD, A_REVERSE | A_BOLD}};

/* From black through blue and green to yellow, among xterm's 256. */
static const short shade_colours[HFV_SHADES] = {16, 17, 18, 19, 25, 31, 37, 42, 76, 148, 220, 229};
static const char shade_marks[HFV_SHADES + 1] = "   .:-=+*#%@";

static bool is_utf8(void) {
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

static bool is_in_colour(void) {
    const char *refusal = getenv("NO_COLOR");
    return has_colors() && !(refusal && *refusal);
}

static bool has_shades(void) {
    return COLORS >= 256 && COLOR_PAIRS >= FIRST_SHADE_PAIR + HFV_SHADES * HFV_SHADES;
}

static short shade_pair(int upper, int lower) {
    return (short)(FIRST_SHADE_PAIR + upper * HFV_SHADES + lower);
}

void hfv_paint_start(void) {
    if (!is_in_colour()) return;
    start_color();
    use_default_colors();
    for (int ink = 1; ink < HFV_INK_COUNT; ink++)
        init_pair((short)ink, inks[ink].foreground, inks[ink].background);
    for (int upper = 0; upper < HFV_SHADES && has_shades(); upper++)
        for (int lower = 0; lower < HFV_SHADES; lower++)
            init_pair(shade_pair(upper, lower), shade_colours[upper], shade_colours[lower]);
}

const char *hfv_glyph(const char *fancy, const char *plain) {
    return is_utf8() ? fancy : plain;
}

static void use_ink(hfv_ink ink) {
    if (COLORS > 0)
        attr_set(inks[ink].with_colour, (short)ink, NULL);
    else
        attr_set(inks[ink].without_colour, 0, NULL);
}

int hfv_text_fitting(const char *text, int width, int *columns) {
    mbstate_t state = {0};
    int bytes = 0;
    for (*columns = 0; text[bytes];) {
        wchar_t character;
        const size_t size = mbrtowc(&character, text + bytes, MB_CUR_MAX, &state);
        const bool valid = size <= MB_CUR_MAX && wcwidth(character) >= 0;
        const int wide = valid ? wcwidth(character) : 1;
        if (*columns + wide > width) break;
        *columns += wide;
        bytes += size <= MB_CUR_MAX ? (int)size : 1;
    }
    return bytes;
}

int hfv_paint(int row, int column, int width, hfv_ink ink, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = hfv_format_for_terminal(format, arguments);
    va_end(arguments);
    if (!text) return column;
    for (char *byte = text; *byte && !is_utf8(); byte++)
        if (*byte & 0x80) *byte = '?';
    int columns;
    const int bytes =
        hfv_text_fitting(text, width < COLS - column ? width : COLS - column, &columns);
    use_ink(ink);
    if (bytes > 0) mvaddnstr(row, column, text, bytes);
    free(text);
    return column + columns;
}

void hfv_paint_repeated(int row, int column, int count, hfv_ink ink, const char *glyph) {
    use_ink(ink);
    for (int i = 0; i < count; i++) mvaddstr(row, column + i, glyph);
}

void hfv_paint_shades(int row, int column, int upper, int lower) {
    const int brighter = upper > lower ? upper : lower;
    if (has_shades()) {
        const bool in_halves = is_utf8() && upper != lower;
        attr_set(A_NORMAL, shade_pair(in_halves ? upper : brighter, in_halves ? lower : brighter),
                 NULL);
        mvaddstr(row, column, in_halves ? "▀" : " ");
        return;
    }
    use_ink(brighter < HFV_SHADES / 2 ? HFV_INK_FAINT : HFV_INK_GOOD);
    mvaddnstr(row, column, &shade_marks[brighter], 1);
}
