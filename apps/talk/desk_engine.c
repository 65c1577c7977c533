/* Starts and stops the desk's engine, and brings it back when its devices return. */
#include "apps/talk/desk.h"

#include "apps/interrupt.h"
#include "radio/io/utc.h"

static const double retry_interval_s = 1;

static bool make_sender(hfv_desk *desk, hfv_error *error) {
    const hfv_talk_settings *settings = desk->settings;
    hfv_sender_config config = {.signal = settings->signal,
                                .denoise = !settings->front_end.no_denoise,
                                .reserve_s = settings->reserve_s,
                                .morse_interval_s = settings->morse_interval_s,
                                .morse_wpm = settings->morse_wpm,
                                .microphone = desk->wiring.microphone,
                                .radio = desk->wiring.radio_out,
                                .ptt = desk->wiring.ptt,
                                .board = desk->board};
    config.signal.level_control = !settings->front_end.no_level_control;
    config.signal.limiter = !settings->front_end.no_limiter;
    desk->sender = hfv_sender_create(&config, error);
    return desk->sender != NULL;
}

static bool make_listener(hfv_desk *desk, hfv_error *error) {
    const hfv_talk_settings *settings = desk->settings;
    hfv_listener_config config = {.phase_map = settings->signal.phase_map,
                                  .reading = settings->signal.reading,
                                  .lookahead_s = settings->lookahead_s,
                                  .reserve_s = settings->reserve_s,
                                  .full_duplex =
                                      settings->full_duplex || hfv_talk_is_loopback(settings),
                                  .radio = desk->wiring.radio_in,
                                  .speaker = desk->wiring.speaker,
                                  .band_tap = {&desk->band.tap, desk->band.rate_hz},
                                  .speech_tap = {&desk->speech.tap, desk->speech.rate_hz},
                                  .history = desk->history,
                                  .board = desk->board};
    for (size_t i = 0; i < desk->view_count; i++)
        if (desk->views[i]->ops->on_speaker)
            config.speaker_tap = (hfv_tap){&desk->speaker.tap, desk->speaker.rate_hz};
    desk->listener = hfv_listener_create(&config, error);
    return desk->listener != NULL;
}

bool hfv_desk_start_engine(hfv_desk *desk, hfv_error *error) {
    if ((desk->sends && !make_sender(desk, error)) || !make_listener(desk, error)) return false;
    desk->listening_utc_s = hfv_utc_now();
    if (!desk->started) desk->started_utc_s = desk->listening_utc_s;
    hfv_wiring_start(&desk->wiring);
    desk->station =
        hfv_station_start(desk->sender, desk->listener, desk->board, hfv_interrupt_flag(), error);
    return desk->station != NULL;
}

void hfv_desk_stop_engine(hfv_desk *desk) {
    hfv_error error;
    if (desk->station && !hfv_station_stop(desk->station, &error)) {
        desk->device_failed = true;
        hfv_board_tell(desk->board, HFV_EVENT_FAULT, "%s", error.text);
    }
    hfv_sender_destroy(desk->sender);
    hfv_listener_destroy(desk->listener);
    desk->station = NULL;
    desk->sender = NULL;
    desk->listener = NULL;
}

static bool disconnect(hfv_desk *desk) {
    hfv_desk_stop_engine(desk);
    desk->disconnected = true;
    desk->retry_s = hfv_steady_seconds() + retry_interval_s;
    hfv_desk_pass_events(desk);
    return hfv_wiring_unplug(&desk->wiring, desk->settings);
}

static bool reconnect(hfv_desk *desk, hfv_error *error) {
    if (!hfv_wiring_replug(&desk->wiring, desk->settings, error) ||
        !hfv_desk_start_engine(desk, error)) {
        disconnect(desk);
        return false;
    }
    hfv_dial_rewire(desk->dial);
    if (desk->device_failed && desk->faults) desk->faulted = --desk->faults > 0;
    desk->disconnected = desk->device_failed = false;
    hfv_board_post(desk->board, &(hfv_talk_event){.kind = HFV_EVENT_RECONNECTED});
    return true;
}

bool hfv_desk_reopen(hfv_desk *desk, hfv_error *error) {
    hfv_desk_refresh(desk);
    if (hfv_desk_is_transmitting(desk) || desk->leaving)
        return hfv_fail(error, "the settings cannot be changed while transmitting");
    hfv_voice_keyer_stop(&desk->keyer, "the settings were changed");
    disconnect(desk);
    return reconnect(desk, error);
}

/* With no sender, the desk must hear what the PTT's guard has to say. */
static void mind_ptt(hfv_desk *desk) {
    hfv_error fault;
    if (!desk->wiring.ptt) return;
    if (!hfv_ptt_poll(desk->wiring.ptt, &fault))
        hfv_board_tell(desk->board, HFV_EVENT_FAULT, "%s", fault.text);
    hfv_sender_status sender = hfv_board_status(desk->board).sender;
    if (!sender.on_air || hfv_ptt_state_of(desk->wiring.ptt) != HFV_PTT_OFF) return;
    hfv_board_post(desk->board, &(hfv_talk_event){.kind = HFV_EVENT_UNKEYED,
                                                  .mode = sender.mode,
                                                  .on_air_s = sender.on_air_s});
    sender.on_air = sender.stuck = false;
    hfv_board_show_sender(desk->board, &sender);
}

bool hfv_desk_mind_engine(hfv_desk *desk) {
    hfv_error still_away;
    if (hfv_interrupted()) return false;
    if (!desk->disconnected)
        return hfv_station_attend(desk->station) || (desk->settings->reconnect && !desk->leaving &&
                                                     !hfv_interrupted() && disconnect(desk));
    mind_ptt(desk);
    if (hfv_steady_seconds() >= desk->retry_s) reconnect(desk, &still_away);
    return true;
}
