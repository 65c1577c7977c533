#include "apps/talk/screen/banner.h"

#include "apps/report/transmission.h"
#include "apps/talk/engine/over.h"
#include "apps/talk/screen/journal.h"
#include "radio/io/utc.h"

#include <curses.h>

static const double limit_warning_s = 15, backlog_worth_showing_s = 0.15;

hfv_minutes hfv_as_minutes(double seconds) {
    hfv_minutes result;
    snprintf(result.text, sizeof result.text, "%d:%02d", (int)seconds / 60, (int)seconds % 60);
    return result;
}

static void draw_banner(int row, hfv_ink ink, const char *state, const char *detail) {
    hfv_paint_repeated(row, 0, COLS, ink, " ");
    const int at = hfv_paint(row, 1, COLS, ink, "%s", state);
    hfv_paint(row, at, COLS, ink, "   %s", detail);
}

static void draw_sending(int row, const hfv_sender_status *sender, double limit_s) {
    const double left_s = limit_s - sender->on_air_s;
    const double most_s =
        sender->activity == HFV_SENDER_TESTING ? fmin(limit_s, HFV_TEST_SIGNAL_S) : limit_s;
    char detail[128];
    int used = snprintf(detail, sizeof detail, "%s of %s", hfv_as_minutes(sender->on_air_s).text,
                        hfv_as_minutes(most_s).text);
    if (left_s < fmin(limit_warning_s, limit_s / 2))
        used += snprintf(detail + used, sizeof detail - (size_t)used, "   CUT OFF IN %.0f s",
                         ceil(fmax(left_s, 0)));
    if (sender->activity == HFV_SENDER_TESTING)
        snprintf(detail + used, sizeof detail - (size_t)used, "   set the drive for no ALC");
    else if (sender->backlog_s > backlog_worth_showing_s)
        snprintf(detail + used, sizeof detail - (size_t)used, "   %.1f s to send",
                 sender->backlog_s);
    static const char *const states[] = {[HFV_SENDER_IDLE] = "ON THE AIR, finishing",
                                         [HFV_SENDER_TALKING] = "ON THE AIR",
                                         [HFV_SENDER_TESTING] = "ON THE AIR, test signal",
                                         [HFV_SENDER_PLAYING] = "ON THE AIR, message",
                                         [HFV_SENDER_FINISHING] = "ON THE AIR, finishing",
                                         [HFV_SENDER_IDENTIFYING] = "ON THE AIR, Morse"};
    if (sender->on_air)
        draw_banner(row, HFV_INK_ALARM_BAR, states[sender->activity], detail);
    else
        draw_banner(row, HFV_INK_CAUTION_BAR, "KEYING", detail);
}

static void draw_receiving(int row, const hfv_transmission *heard) {
    const char *mode = hfv_mode_name(heard->mode);
    const bool opaque = heard->mode == HFV_MODE_OPAQUE;
    const bool spoilt = 2 * heard->doubtful > heard->frames;
    char detail[128];
    snprintf(detail, sizeof detail, "%s   %s   %s%s%s", hfv_caller_name(heard),
             hfv_as_minutes(fmax(heard->end_s - heard->start_s, 0)).text,
             opaque ? "mode unknown: "
             : mode ? "mode "
                    : "",
             opaque ? hfv_why_text(heard->why)
             : mode ? mode
                    : "",
             spoilt ? ", mostly doubtful" : "");
    draw_banner(row, HFV_INK_GOOD_BAR, "RECEIVING", detail);
}

static void draw_waiting(int row, const hfv_desk *desk) {
    const hfv_talk_status *status = &desk->status;
    const hfv_log_entry *replayed = hfv_logbook_find(&desk->logbook, status->listener.replaying);
    const hfv_voice_keyer *keyer = &desk->keyer;
    char detail[128];
    if (keyer->active && !keyer->sending) {
        snprintf(detail, sizeof detail, "sent %u of %u; again in %.0f s unless answered; Esc stops",
                 keyer->sent, keyer->count, ceil(fmax(keyer->due_s - hfv_steady_seconds(), 0)));
        draw_banner(row, HFV_INK_CAUTION_BAR, "CALLING", detail);
    } else if (replayed) {
        const hfv_date date = hfv_utc_to_date(replayed->utc_s);
        snprintf(detail, sizeof detail, "%s at %02d:%02d:%02d; P goes further back, Esc stops",
                 *replayed->call ? replayed->call : "(no call)", date.hour, date.minute,
                 (int)date.second);
        draw_banner(row, HFV_INK_GOOD_BAR, "REPLAYING", detail);
    } else {
        const bool hears_band = status->knobs.monitor || status->knobs.mode == HFV_MODE_SSB;
        draw_banner(row, HFV_INK_BAR, hears_band ? "LISTENING TO THE BAND" : "LISTENING",
                    desk->sends ? "press the space bar to talk" : "only: there is no --ptt");
    }
}

void hfv_banner_draw(int row, const hfv_desk *desk, const char *alarm) {
    const hfv_talk_status *status = &desk->status;
    if (status->sender.stuck)
        draw_banner(row, HFV_INK_ALARM_BAR, "THE RIG WILL NOT UNKEY", "switch it off by hand");
    else if (status->sender.on_air || status->sender.activity != HFV_SENDER_IDLE)
        draw_sending(row, &status->sender, desk->settings->endpoint.devices.ptt.limit_s);
    else if (desk->disconnected)
        draw_banner(row, HFV_INK_ALARM_BAR, "A DEVICE IS LOST", "waiting for it to come back");
    else if (alarm)
        draw_banner(row, HFV_INK_CAUTION_BAR, alarm, "see below");
    else if (status->listener.receiving)
        draw_receiving(row, &status->listener.heard);
    else
        draw_waiting(row, desk);
}
