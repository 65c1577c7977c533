#include "apps/talk/screen/view.h"

#include "apps/report/transmission.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/io/utc.h"

#include <curses.h>
#include <string.h>

enum { TITLE_ROW, STATE_ROW, MICROPHONE_ROW, RADIO_ROW, SCALE_ROW, WATERFALL_ROW };
enum { FEWEST_ROWS = 10, FEWEST_COLUMNS = 40, FIGURES_WIDTH = 36, METER_COLUMN = 7 };
static const double meter_range_db = 60, loud_dbfs = -6, too_loud_dbfs = -2;
static const double limit_warning_s = 15, backlog_worth_showing_s = 0.15;

typedef struct {
    char text[24];
} duration;

static duration as_minutes(double seconds) {
    duration result;
    snprintf(result.text, sizeof result.text, "%d:%02d", (int)seconds / 60, (int)seconds % 60);
    return result;
}

static void draw_title(const hfv_desk *desk) {
    const hfv_source_info *tuned_to = &desk->wiring.tuned_to;
    const hfv_date now = hfv_utc_to_date(hfv_utc_now());
    const bool recording = desk->speech.sink || desk->signal.sink;
    const int clock_column = COLS - 10, end = clock_column - (recording ? 6 : 1);
    char call[HFV_CALL_LENGTH + 1];
    int at = hfv_paint(TITLE_ROW, 1, end, HFV_INK_STRONG, "hfvoice  ");
    if (hfv_call_from_mi(desk->settings->signal.mi, call))
        at = hfv_paint(TITLE_ROW, at, end - at, HFV_INK_STRONG, "%s  ", call);
    if (isfinite(tuned_to->dial_hz))
        at = hfv_paint(TITLE_ROW, at, end - at, HFV_INK_PLAIN, "%.3f kHz %s  ",
                       tuned_to->dial_hz / 1e3,
                       tuned_to->sideband == HFV_SIDEBAND_LOWER ? "LSB" : "USB");
    hfv_paint(TITLE_ROW, at, end - at, HFV_INK_FAINT, "%s", tuned_to->name);
    if (recording) hfv_paint(TITLE_ROW, end + 1, COLS, HFV_INK_ALARM, "REC");
    hfv_paint(TITLE_ROW, clock_column, COLS, HFV_INK_PLAIN, "%02d:%02d:%02dZ", now.hour, now.minute,
              (int)now.second);
}

static void draw_banner(int row, hfv_ink ink, const char *state, const char *detail) {
    hfv_paint_repeated(row, 0, COLS, ink, " ");
    const int at = hfv_paint(row, 1, COLS, ink, "%s", state);
    hfv_paint(row, at, COLS, ink, "   %s", detail);
}

static void draw_sending(int row, const hfv_sender_status *sender, double limit_s) {
    const double left_s = limit_s - sender->on_air_s;
    char detail[128];
    int used = snprintf(detail, sizeof detail, "%s of %s", as_minutes(sender->on_air_s).text,
                        as_minutes(limit_s).text);
    if (left_s < fmin(limit_warning_s, limit_s / 2))
        used += snprintf(detail + used, sizeof detail - (size_t)used, "   CUT OFF IN %.0f s",
                         ceil(fmax(left_s, 0)));
    if (sender->activity == HFV_SENDER_TESTING)
        snprintf(detail + used, sizeof detail - (size_t)used, "   set the drive for no ALC");
    else if (sender->backlog_s > backlog_worth_showing_s)
        snprintf(detail + used, sizeof detail - (size_t)used, "   %.1f s to send",
                 sender->backlog_s);
    const char *state = !sender->on_air                          ? "KEYING"
                        : sender->activity == HFV_SENDER_TALKING ? "ON THE AIR"
                        : sender->activity == HFV_SENDER_TESTING ? "ON THE AIR, test signal"
                                                                 : "ON THE AIR, finishing";
    draw_banner(row, sender->on_air ? HFV_INK_ALARM_BAR : HFV_INK_CAUTION_BAR, state, detail);
}

static void draw_receiving(int row, const hfv_transmission *heard) {
    const char *mode = hfv_mode_name(heard->mode);
    char detail[128];
    snprintf(detail, sizeof detail, "%s   %s   %s%s", hfv_caller_name(heard),
             as_minutes(fmax(heard->end_s - heard->start_s, 0)).text, mode ? "mode " : "",
             heard->mode == HFV_MODE_OPAQUE ? "unknown: probably encrypted"
             : mode                         ? mode
                                            : "");
    draw_banner(row, HFV_INK_GOOD_BAR, "RECEIVING", detail);
}

static void draw_state(int row, const hfv_desk *desk, const hfv_talk_status *status,
                       const char *alarm) {
    if (status->sender.stuck)
        draw_banner(row, HFV_INK_ALARM_BAR, "THE RIG WILL NOT UNKEY", "switch it off by hand");
    else if (status->sender.on_air || status->sender.activity != HFV_SENDER_IDLE)
        draw_sending(row, &status->sender, desk->settings->endpoint.devices.ptt.limit_s);
    else if (alarm)
        draw_banner(row, HFV_INK_CAUTION_BAR, alarm, "see below");
    else if (status->listener.receiving)
        draw_receiving(row, &status->listener.heard);
    else
        draw_banner(row, HFV_INK_BAR, "LISTENING",
                    desk->sender ? "press the space bar to talk" : "only: there is no --ptt");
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

static void draw_figures(int column, const hfv_desk *desk, const hfv_talk_status *status) {
    const hfv_sender_status *sender = &status->sender;
    const hfv_listener_status *listener = &status->listener;
    const int second_column = column + FIGURES_WIDTH / 2 - 1;
    if (desk->sender) {
        const int at = hfv_paint(MICROPHONE_ROW, column, COLS, HFV_INK_PLAIN, "Mode %s",
                                 hfv_mode_name(sender->mode));
        if (sender->next_mode != sender->mode)
            hfv_paint(MICROPHONE_ROW, at, COLS, HFV_INK_CAUTION, " > %s",
                      hfv_mode_name(sender->next_mode));
        hfv_paint(MICROPHONE_ROW, second_column, COLS, HFV_INK_PLAIN, "Air time %s",
                  as_minutes(sender->total_on_air_s).text);
    }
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
static void draw_scale(void) {
    const hfv_waveform *widest = hfv_waveform_of(HFV_MODE_2400);
    const double half_band_hz = widest->width_hz / 2;
    const int low = column_of(widest->center_hz - half_band_hz);
    const int high = column_of(widest->center_hz + half_band_hz);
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

static void draw_keys(const hfv_desk *desk, hfv_sender_activity activity) {
    const bool sends = desk->sender != NULL;
    const bool keyed = activity == HFV_SENDER_TALKING || activity == HFV_SENDER_TESTING;
    const char *const keys[][2] = {{sends ? "Space" : NULL, keyed ? "unkey" : "talk "},
                                   {"Q", "quit"},
                                   {sends ? "Esc" : NULL, "drop PTT"},
                                   {sends ? "M" : NULL, "mode"},
                                   {sends ? "T" : NULL, "test signal"},
                                   {"R", desk->speech.sink ? "stop" : "record"}};
    int at = 0;
    for (size_t i = 0; i < HFV_COUNT(keys); i++) {
        if (!keys[i][0] || at + (int)(strlen(keys[i][0]) + strlen(keys[i][1])) + 3 >= COLS)
            continue;
        at = hfv_paint(LINES - 1, at, COLS, HFV_INK_BAR, " %s ", keys[i][0]);
        at = hfv_paint(LINES - 1, at, COLS, HFV_INK_PLAIN, " %s  ", keys[i][1]);
    }
}

void hfv_view_draw(const hfv_desk *desk, const hfv_screen_waterfall *waterfall,
                   const hfv_logbook *book, const char *alarm) {
    const hfv_talk_status status = hfv_board_status(desk->board);
    erase();
    if (LINES < FEWEST_ROWS || COLS < FEWEST_COLUMNS) {
        draw_state(0, desk, &status, alarm);
        hfv_paint(1, 1, COLS, HFV_INK_FAINT, "Enlarge for more.");
        refresh();
        return;
    }
    const int meters_end = COLS >= 2 * FIGURES_WIDTH - 10 ? COLS - FIGURES_WIDTH : COLS;
    const int shared_rows = LINES - WATERFALL_ROW - 2;
    const int book_rows = hfv_clamp_int(shared_rows / 3, 2, 12);
    const int rule_row = LINES - 2 - book_rows;
    draw_title(desk);
    draw_state(STATE_ROW, desk, &status, alarm);
    if (desk->sender) draw_meter(MICROPHONE_ROW, meters_end, "Mic", &status.sender.microphone);
    draw_meter(RADIO_ROW, meters_end, "Radio", &status.listener.radio);
    if (meters_end < COLS) draw_figures(meters_end + 2, desk, &status);
    draw_scale();
    draw_waterfall(waterfall, rule_row - WATERFALL_ROW);
    draw_rule(rule_row, status.sender.dropouts + status.listener.dropouts);
    hfv_logbook_draw(book, rule_row + 1, book_rows, COLS);
    draw_keys(desk, status.sender.activity);
    refresh();
}
