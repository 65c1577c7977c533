#include "apps/talk/screen/layout.h"

#include "apps/talk/screen/banner.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/io/utc.h"

#include <curses.h>
#include <string.h>

enum { TITLE_ROW, STATE_ROW, MICROPHONE_ROW, RADIO_ROW, SCALE_ROW, WATERFALL_ROW };
enum { FEWEST_ROWS = 10, FEWEST_COLUMNS = 40, ROWS_FOR_ALL = 16 };
enum { FIGURES_WIDTH = 36, METER_COLUMN = 7 };
static const double meter_range_db = 60, loud_dbfs = -6, too_loud_dbfs = -2;

static void draw_title(const hfv_desk *desk) {
    const hfv_dial_reading *dial = &desk->reading;
    const hfv_date now = hfv_utc_to_date(hfv_utc_now());
    const bool recording = desk->speech.sink || desk->band.sink;
    const int clock_column = COLS - 10, end = clock_column - (recording ? 6 : 1);
    char call[HFV_CALL_LENGTH + 1];
    int at = hfv_paint(TITLE_ROW, 1, end, HFV_INK_STRONG, "hfvoice  ");
    if (hfv_call_from_mi(desk->settings->signal.mi, call))
        at = hfv_paint(TITLE_ROW, at, end - at, HFV_INK_STRONG, "%s  ", call);
    if (isfinite(dial->dial_hz))
        at = hfv_paint(TITLE_ROW, at, end - at, dial->tunable ? HFV_INK_STRONG : HFV_INK_PLAIN,
                       "%.3f kHz %s  ", dial->dial_hz / 1e3,
                       *dial->rig_mode                        ? dial->rig_mode
                       : dial->sideband == HFV_SIDEBAND_LOWER ? "LSB"
                                                              : "USB");
    if (dial->passband_hz > 0)
        at = hfv_paint(TITLE_ROW, at, end - at, HFV_INK_PLAIN, "%.0f Hz wide  ", dial->passband_hz);
    hfv_paint(TITLE_ROW, at, end - at, HFV_INK_FAINT, "%s", desk->settings->radio_in);
    if (recording) hfv_paint(TITLE_ROW, end + 1, COLS, HFV_INK_ALARM, "REC");
    hfv_paint(TITLE_ROW, clock_column, COLS, HFV_INK_PLAIN, "%02d:%02d:%02dZ", now.hour, now.minute,
              (int)now.second);
}

static void draw_meter(int row, int end, const char *label, const hfv_level *level) {
    const int width = end - METER_COLUMN - (int)strlen(" CLIPPING ");
    const double dbfs = hfv_power_to_db(level->peak * level->peak);
    hfv_paint(row, 1, COLS, HFV_INK_PLAIN, "%s", label);
    for (int cell = 0; cell < width; cell++) {
        const double cell_dbfs = meter_range_db * ((cell + 0.5) / width - 1);
        const hfv_ink ink = cell_dbfs > too_loud_dbfs ? HFV_INK_ALARM
                            : cell_dbfs > loud_dbfs   ? HFV_INK_CAUTION
                                                      : HFV_INK_GOOD;
        const bool lit = dbfs >= cell_dbfs;
        hfv_paint_repeated(row, METER_COLUMN + cell, 1, lit ? ink : HFV_INK_FAINT,
                           lit ? hfv_glyph("■", "#") : hfv_glyph("·", "."));
    }
    const int at = METER_COLUMN + width + 1;
    if (level->clipping_s > 0)
        hfv_paint(row, at, COLS, HFV_INK_ALARM_BAR, "CLIPPING");
    else if (dbfs > -99)
        hfv_paint(row, at, COLS, HFV_INK_PLAIN, "%3ld dBFS", lround(dbfs));
    else
        hfv_paint(row, at, COLS, HFV_INK_FAINT, "  silent");
}

static void draw_figures(int column, const hfv_desk *desk) {
    const hfv_talk_status *status = &desk->status;
    const hfv_sender_status *sender = &status->sender;
    const hfv_listener_status *listener = &status->listener;
    const int second_column = column + FIGURES_WIDTH / 2 - 1;
    const hfv_mode next_mode = status->knobs.mode, mode = desk->sends ? sender->mode : next_mode;
    int at =
        hfv_paint(MICROPHONE_ROW, column, COLS, HFV_INK_PLAIN, "Mode %s", hfv_talk_mode_name(mode));
    if (next_mode != mode)
        at = hfv_paint(MICROPHONE_ROW, at, COLS, HFV_INK_CAUTION, ">%s",
                       hfv_talk_mode_name(next_mode));
    if (desk->sends)
        hfv_paint(MICROPHONE_ROW, at < second_column ? second_column : at + 1, COLS, HFV_INK_PLAIN,
                  "Air time %s", hfv_as_minutes(sender->total_on_air_s).text);
    const hfv_ink ink = listener->receiving ? HFV_INK_STRONG : HFV_INK_FAINT;
    if (listener->heard.id) {
        hfv_paint(RADIO_ROW, column, COLS, ink, "SNR  %.1f dB", listener->snr_db);
        hfv_paint(RADIO_ROW, second_column, COLS, ink, "Tuning   %+ld Hz",
                  lround(listener->heard.offset_hz));
    } else {
        hfv_paint(RADIO_ROW, column, COLS, ink, "SNR  -");
        hfv_paint(RADIO_ROW, second_column, COLS, ink, "Tuning   -");
    }
}

static int column_of(double hz) {
    return (int)(hz / HFV_WATERFALL_TOP_HZ * COLS);
}

/* The heavy part of the line is where a signal that is in tune lies. */
static void draw_scale(hfv_mode mode) {
    static const hfv_waveform plain_speech = {.center_hz = 1500, .width_hz = 2400};
    const hfv_waveform *waveform = mode == HFV_MODE_SSB ? &plain_speech : hfv_waveform_of(mode);
    const double half_band_hz = waveform->width_hz / 2;
    const int low = column_of(waveform->center_hz - half_band_hz);
    const int high = column_of(waveform->center_hz + half_band_hz);
    hfv_paint_repeated(SCALE_ROW, 0, COLS, HFV_INK_FAINT, hfv_glyph("─", "-"));
    hfv_paint_repeated(SCALE_ROW, low, high - low + 1, HFV_INK_GOOD, hfv_glyph("━", "="));
    const int step_hz = COLS >= 70 ? 500 : 1000;
    for (int hz = step_hz; hz < (int)HFV_WATERFALL_TOP_HZ; hz += step_hz)
        hfv_paint(SCALE_ROW, column_of(hz) - (hz < 1000 ? 3 : 2), COLS, HFV_INK_PLAIN, "%d%s", hz,
                  hz == 3000 ? " Hz" : "");
}

static int shade_at(const hfv_screen_waterfall *waterfall, int age, int column) {
    return (int)lround(hfv_waterfall_brightness(waterfall, age, column, COLS) * (HFV_SHADES - 1));
}

static void draw_waterfall(const hfv_screen_waterfall *waterfall, int rows) {
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < COLS; column++)
            hfv_paint_shades(WATERFALL_ROW + row, column, shade_at(waterfall, 2 * row, column),
                             shade_at(waterfall, 2 * row + 1, column));
}

static void draw_rule(int row, unsigned dropouts) {
    hfv_paint_repeated(row, 0, COLS, HFV_INK_FAINT, hfv_glyph("─", "-"));
    hfv_paint(row, 1, COLS, HFV_INK_PLAIN, " Heard ");
    if (dropouts) hfv_paint(row, COLS - 17, COLS, HFV_INK_CAUTION, " Dropouts: %u ", dropouts);
}

typedef struct {
    bool shown;
    const char *key, *meaning;
} key_hint;

static void draw_hints(int row, const key_hint *hints, size_t count, int gap) {
    int at = 0;
    for (const key_hint *hint = hints; hint < hints + count; hint++) {
        int key_width;
        hfv_text_fitting(hint->key, COLS, &key_width);
        if (!hint->shown || at + key_width + (int)strlen(hint->meaning) + 2 + gap > COLS) continue;
        at = hfv_paint(row, at, COLS, HFV_INK_BAR, " %s ", hint->key);
        at = hfv_paint(row, at + gap, COLS, HFV_INK_PLAIN, "%s", hint->meaning) + 1 + gap;
    }
}

static void draw_main_keys(int row, const hfv_desk *desk) {
    const key_hint hints[] = {
        {desk->sends, "Space", desk->grip == HFV_GRIP_KEY ? "unkey" : "talk "},
        {true, "Q", "quit"},
        {desk->sends, "Esc", "drop PTT"},
        {true, "M", "mode"},
        {desk->sends, "T", "test signal"},
        {true, "R", desk->speech.sink ? "stop" : "record"}};
    draw_hints(row, hints, HFV_COUNT(hints), 1);
}

static void draw_other_keys(int row, const hfv_desk *desk, const hfv_scene *scene) {
    const size_t messages = desk->sends ? desk->settings->messages.count : 0;
    const bool tunable = desk->reading.tunable;
    const char numbers[] = {'1', messages > 1 ? '-' : '\0', (char)('0' + messages), '\0'};
    const key_hint hints[] = {{true, "B", desk->status.knobs.monitor ? "mute" : "band"},
                              {true, "P", "replay"},
                              {true, "L", "log"},
                              {messages > 0, numbers, scene->repeats ? "REPEAT" : "play"},
                              {messages > 0, "A", scene->repeats ? "once" : "repeat"},
                              {tunable, "F", "freq"},
                              {tunable, hfv_glyph("←→", "<>"), "tune"},
                              {tunable, "Z", "zero"}};
    draw_hints(row, hints, HFV_COUNT(hints), messages == 0 || !tunable || COLS >= 96);
}

static void draw_prompt(int row, const hfv_prompt *prompt) {
    int at = COLS >= 70 ? hfv_paint(row, 1, COLS, HFV_INK_PLAIN, "%s", prompt->question)
                        : hfv_paint(row, 1, COLS, HFV_INK_PLAIN, "%s", prompt->verb);
    at = hfv_paint(row, at + 1, COLS, HFV_INK_STRONG, "%s", prompt->answer);
    hfv_paint(row, at, COLS, HFV_INK_BAR, " ");
}

/* From the bottom up. Gives the highest row that it took. */
static int draw_footer(const hfv_desk *desk, const hfv_scene *scene) {
    int row = LINES - 1;
    if (scene->prompt.verb)
        draw_prompt(row, &scene->prompt);
    else
        draw_main_keys(row, desk);
    if (LINES < ROWS_FOR_ALL) return row;
    static const key_hint answering[] = {{true, "Enter", "done"}, {true, "Esc", "cancel"}};
    if (scene->prompt.verb)
        draw_hints(--row, answering, HFV_COUNT(answering), 1);
    else
        draw_other_keys(--row, desk, scene);
    if (!*desk->reading.advice) return row;
    const int at = hfv_paint(--row, 0, COLS, HFV_INK_CAUTION_BAR, " S ");
    hfv_paint(row, at + 1, COLS, HFV_INK_CAUTION, "set the rig: %s", desk->reading.advice);
    return row;
}

void hfv_layout_draw(const hfv_desk *desk, const hfv_scene *scene) {
    const hfv_talk_status *status = &desk->status;
    erase();
    if (LINES < FEWEST_ROWS || COLS < FEWEST_COLUMNS) {
        hfv_banner_draw(0, desk, scene->alarm);
        hfv_paint(1, 1, COLS, HFV_INK_FAINT, "Enlarge for more.");
        refresh();
        return;
    }
    const int meters_end = COLS >= 2 * FIGURES_WIDTH - 10 ? COLS - FIGURES_WIDTH : COLS;
    const int footer_row = draw_footer(desk, scene);
    const int journal_rows = hfv_clamp_int((footer_row - WATERFALL_ROW) / 3, 2, 12);
    const int rule_row = footer_row - 1 - journal_rows;
    draw_title(desk);
    hfv_banner_draw(STATE_ROW, desk, scene->alarm);
    if (desk->sends) draw_meter(MICROPHONE_ROW, meters_end, "Mic", &status->sender.microphone);
    draw_meter(RADIO_ROW, meters_end, "Radio", &status->listener.radio);
    if (meters_end < COLS) draw_figures(meters_end + 2, desk);
    draw_scale(status->listener.receiving ? status->listener.heard.mode : status->knobs.mode);
    draw_waterfall(scene->waterfall, rule_row - WATERFALL_ROW);
    draw_rule(rule_row, status->sender.dropouts + status->listener.dropouts);
    hfv_journal_draw(&scene->journal, rule_row + 1, journal_rows, COLS);
    refresh();
}
