#include "apps/talk/screen/controls.h"

#include "apps/talk/lines.h"
#include "apps/talk/screen/terminal.h"
#include "radio/io/utc.h"

#include <ctype.h>
#include <curses.h>
#include <string.h>

enum { ESCAPE = 0x1b, CONTROL_L = 0x0c, DELETE = 0x7f, MOST_KEYS_A_TURN = 4096 };
static const double fine_step_hz = 100, coarse_step_hz = 1000;

static void refuse(hfv_controls *self, const char *refusal) {
    hfv_journal_write(&self->scene->journal, HFV_INK_CAUTION, "%s", refusal);
}

static void order(hfv_controls *self, hfv_order wanted) {
    hfv_error refusal;
    if (!hfv_desk_order(self->desk, &self->client, wanted, &refusal)) refuse(self, refusal.text);
}

/* Either key unkeys, whichever keyed. */
static void toggle(hfv_controls *self, hfv_order_kind keying) {
    const bool keyed = self->desk->grip == HFV_GRIP_KEY;
    self->scene->alarm = NULL;
    order(self, (hfv_order){.kind = keyed ? HFV_ORDER_UNKEY : keying});
}

static void toggle_recording(hfv_controls *self) {
    hfv_recorder *recorder = &self->desk->speech;
    hfv_journal *journal = &self->scene->journal;
    hfv_error error;
    if (recorder->sink) {
        hfv_recorder_stop(recorder);
        hfv_journal_write(journal, HFV_INK_PLAIN, "stopped recording %s", recorder->path.text);
    } else if (hfv_recorder_start_new(recorder, &self->desk->settings->endpoint, &error)) {
        hfv_journal_write(journal, HFV_INK_PLAIN, "recording to %s", recorder->path.text);
    } else {
        hfv_journal_write(journal, HFV_INK_ALARM, "cannot record: %s", error.text);
    }
}

/* A press that is still in doubt must not key the rig afterwards. */
static void forget_presses(hfv_controls *self) {
    self->space_bar.in_doubt = self->test_key.in_doubt = false;
    for (int i = 0; i < HFV_MOST_MESSAGES; i++) self->message_keys[i].in_doubt = false;
}

/* A key that is held may repeat fast enough to be taken for a paste, and is still down. */
static void pass_over(hfv_controls *self, double now_s) {
    self->space_bar = self->test_key = (hfv_space_bar){.seen = true, .last_s = now_s};
    for (int i = 0; i < HFV_MOST_MESSAGES; i++) self->message_keys[i] = self->space_bar;
}

void hfv_controls_drop(hfv_controls *self) {
    forget_presses(self);
    self->keyboard.count = 0;
    self->scene->prompt.verb = NULL;
    order(self, (hfv_order){.kind = HFV_ORDER_DROP});
}

/* During a replay, it goes to the transmission before that one. */
static void replay(hfv_controls *self) {
    const hfv_listener_status *listener = &self->desk->status.listener;
    unsigned id = listener->replaying ? listener->replaying - 1 : 0;
    while (id >= listener->first_kept && id > 0 && !hfv_desk_can_replay(self->desk, id)) id--;
    order(self,
          (hfv_order){.kind = HFV_ORDER_REPLAY, .number = id < listener->first_kept ? 0 : id});
}

/* The space bar must stay free to unkey. */
static void ask(hfv_controls *self, const char *verb, const char *question) {
    forget_presses(self);
    if (self->desk->grip == HFV_GRIP_KEY && self->desk->owner == &self->client)
        refuse(self, "unkey first");
    else
        self->scene->prompt = (hfv_prompt){.verb = verb, .question = question};
}

static void submit_answer(hfv_controls *self) {
    hfv_prompt *prompt = &self->scene->prompt;
    char line[sizeof prompt->answer + 16];
    size_t length = (size_t)snprintf(line, sizeof line, "%s %s", prompt->verb, prompt->answer);
    while (line[length - 1] == ' ') line[--length] = '\0';
    hfv_order wanted;
    hfv_error error;
    prompt->verb = NULL;
    if (!*prompt->answer) return;
    if (hfv_order_parse(line, &wanted, &error))
        order(self, wanted);
    else
        refuse(self, error.text);
}

/* Text may be pasted into an answer, but only a typed Enter submits it. */
static void edit_answer(hfv_prompt *prompt, int key) {
    const size_t length = strlen(prompt->answer);
    if ((key == KEY_BACKSPACE || key == DELETE || key == '\b') && length > 0)
        prompt->answer[length - 1] = '\0';
    if (key >= ' ' && key < DELETE && length + 1 < sizeof prompt->answer)
        prompt->answer[length] = (char)key;
}

static void quit(hfv_controls *self) {
    self->desk->ended = self->desk->leaving; /* The second time, it does not wait. */
    order(self, (hfv_order){.kind = HFV_ORDER_QUIT});
}

static void obey_key(hfv_controls *self, int key) {
    const hfv_knobs *knobs = &self->desk->status.knobs;
    switch (key) {
    case 'a': self->scene->repeats = !self->scene->repeats; break;
    case 'b': order(self, (hfv_order){.kind = HFV_ORDER_MONITOR, .on = !knobs->monitor}); break;
    case 'f': ask(self, "tune", "Frequency, such as 7.177M or 7177k:"); break;
    case 'l': ask(self, "log", "Call sign worked, report sent, report received:"); break;
    case 'm':
        order(self, (hfv_order){.kind = HFV_ORDER_MODE, .mode = hfv_talk_mode_after(knobs->mode)});
        break;
    case 'p': replay(self); break;
    case 'r': toggle_recording(self); break;
    case 's': order(self, (hfv_order){.kind = HFV_ORDER_SET_RIG}); break;
    case 'z': order(self, (hfv_order){.kind = HFV_ORDER_TUNE_HEARD}); break;
    case CONTROL_L: clearok(stdscr, TRUE); break;
    default: break;
    }
}

/* `key` is ERR when only time has passed. */
static void obey_transmitting_key(hfv_controls *self, int key, double now_s) {
    if (hfv_space_bar_pressed(&self->space_bar, key == ' ', now_s)) toggle(self, HFV_ORDER_KEY);
    if (hfv_space_bar_pressed(&self->test_key, key == 't', now_s)) toggle(self, HFV_ORDER_TEST);
    for (int i = 0; i < HFV_MOST_MESSAGES; i++) {
        if (!hfv_space_bar_pressed(&self->message_keys[i], key == '1' + i, now_s)) continue;
        order(self, (hfv_order){.kind = HFV_ORDER_PLAY,
                                .number = (unsigned)i + 1,
                                .repeat = self->scene->repeats});
        self->scene->repeats = false;
    }
}

static void obey_typed_keys(hfv_controls *self, double now_s) {
    hfv_keystroke typed[2];
    const int count = hfv_keyboard_take(&self->keyboard, now_s, typed);
    if (count > 1) pass_over(self, now_s);
    for (int i = 0; i < count; i++) {
        const int key = typed[i].key < DELETE ? tolower(typed[i].key) : typed[i].key;
        if (self->scene->prompt.verb) {
            if (key == '\n' || key == KEY_ENTER) submit_answer(self);
            continue;
        }
        if (typed[i].alone) obey_transmitting_key(self, key, now_s);
        if (typed[i].alone && key == 'q') quit(self);
        obey_key(self, key);
    }
    if (self->keyboard.count == 0) obey_transmitting_key(self, ERR, now_s);
}

static double tuning_step_hz(int key) {
    switch (key) {
    case KEY_LEFT: return -fine_step_hz;
    case KEY_RIGHT: return fine_step_hz;
    case KEY_DOWN: return -coarse_step_hz;
    case KEY_UP: return coarse_step_hz;
    default: return 0;
    }
}

/* Esc is obeyed at once and wherever it comes. No text holds an arrow, and they repeat fast. */
static void take_key(hfv_controls *self, int key, double now_s) {
    if (key == ESCAPE) hfv_controls_drop(self);
    if (key == HFV_KEY_PASTE_BEGINS || key == HFV_KEY_PASTE_ENDS) {
        hfv_keyboard_bracket(&self->keyboard, key == HFV_KEY_PASTE_BEGINS, now_s);
    } else if (tuning_step_hz(key) != 0) {
        if (!self->keyboard.bracketed && !self->keyboard.bursting && !self->scene->prompt.verb)
            order(self, (hfv_order){.kind = HFV_ORDER_TUNE_BY, .hz = tuning_step_hz(key)});
    } else if (key != KEY_RESIZE) {
        if (self->scene->prompt.verb) edit_answer(&self->scene->prompt, key);
        if (!hfv_keyboard_put(&self->keyboard, key, now_s)) pass_over(self, now_s);
    }
}

/* Keys that came while the desk was busy are read first, so that they count as coming together. */
void hfv_controls_run(hfv_controls *self) {
    for (int count = 0, key; count < MOST_KEYS_A_TURN && (key = getch()) != ERR; count++)
        take_key(self, key, hfv_steady_seconds());
    obey_typed_keys(self, hfv_steady_seconds());
}
