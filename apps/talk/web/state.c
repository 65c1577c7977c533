/* What the browsers are told of the station. */
#include "apps/talk/loopback.h"
#include "apps/talk/web/web.h"
#include "dsp/maths.h"
#include "radio/io/utc.h"

static const double ssb_center_hz = 1500, ssb_width_hz = 2400;

static void add_word(cJSON *object, const char *name, const char *word) {
    hfv_json_add_text(object, name, *word ? word : NULL);
}

cJSON *hfv_web_add_element(cJSON *array) {
    cJSON *object = cJSON_CreateObject();
    if (cJSON_AddItemToArray(array, object)) return object;
    cJSON_Delete(object);
    return NULL;
}

static void add_modes(cJSON *hello) {
    cJSON *modes = cJSON_AddArrayToObject(hello, "modes");
    hfv_mode mode = HFV_MODE_AUTO;
    do {
        mode = hfv_talk_mode_after(mode);
        const hfv_mode_info *info = hfv_mode_info_of(mode);
        cJSON *one = hfv_web_add_element(modes);
        hfv_json_add_text(one, "name", hfv_talk_mode_name(mode));
        hfv_json_add_number(one, "center_hz", info ? info->waveform->center_hz : ssb_center_hz, 0);
        hfv_json_add_number(one, "width_hz", info ? info->waveform->width_hz : ssb_width_hz, 0);
    } while (mode != HFV_MODE_SSB);
}

void hfv_web_send_hello(const hfv_web *web, int client, hfv_web_role role) {
    const hfv_talk_settings *settings = web->desk->settings;
    cJSON *hello = hfv_json_event("hello");
    hfv_json_add_number(hello, "client", client, 0);
    cJSON_AddBoolToObject(hello, "operator", role == HFV_WEB_OPERATOR);
    cJSON_AddBoolToObject(hello, "sends", web->desk->sends);
    cJSON_AddBoolToObject(hello, "simulated",
                          hfv_talk_is_loopback(settings) &&
                              !settings->endpoint.devices.ptt.spelling);
    cJSON_AddBoolToObject(hello, "web_mic", hfv_is_web_endpoint(settings->microphone));
    cJSON_AddBoolToObject(hello, "web_speaker", hfv_is_web_endpoint(settings->speaker));
    char call[HFV_CALL_LENGTH + 1];
    hfv_json_add_text(hello, "call", hfv_call_from_mi(settings->signal.mi, call) ? call : NULL);
    hfv_json_add_number(hello, "limit_s", settings->endpoint.devices.ptt.limit_s, 1);
    hfv_json_add_number(hello, "top_hz", HFV_WEB_SPECTRUM_TOP_HZ, 0);
    add_modes(hello);
    cJSON *messages = cJSON_AddArrayToObject(hello, "messages");
    for (size_t i = 0; role == HFV_WEB_OPERATOR && i < settings->messages.count; i++) {
        hfv_path name;
        if (!hfv_path_with_extension(&name, hfv_path_base(settings->messages.paths[i]), ""))
            *name.text = '\0';
        hfv_json_add_text(hfv_web_add_element(messages), "name", name.text);
    }
    hfv_web_roster_send(web->roster, client, hello);
}

static void add_level(cJSON *state, const char *name, const hfv_level *level) {
    cJSON *object = cJSON_AddObjectToObject(state, name);
    hfv_json_add_number(object, "dbfs", hfv_power_to_db(level->peak * level->peak), 0);
    cJSON_AddBoolToObject(object, "clipping", level->clipping_s > 0);
}

static void add_sender(cJSON *state, const hfv_web *web) {
    static const char *const activities[] = {
        [HFV_SENDER_IDLE] = "idle",           [HFV_SENDER_TALKING] = "talking",
        [HFV_SENDER_TESTING] = "testing",     [HFV_SENDER_PLAYING] = "playing",
        [HFV_SENDER_FINISHING] = "finishing", [HFV_SENDER_IDENTIFYING] = "identifying"};
    const hfv_desk *desk = web->desk;
    const hfv_sender_status *sender = &desk->status.sender;
    hfv_json_add_text(state, "activity", activities[sender->activity]);
    cJSON_AddBoolToObject(state, "on_air", sender->on_air);
    cJSON_AddBoolToObject(state, "stuck", sender->stuck || *web->stuck_fault);
    cJSON_AddBoolToObject(state, "was_stuck", web->was_stuck);
    hfv_json_add_number(state, "on_air_s", sender->on_air_s, 1);
    hfv_json_add_text(state, "mode", hfv_talk_mode_name(desk->status.knobs.mode));
    add_level(state, "mic", &sender->microphone);
    cJSON *keyer =
        (desk->keyer.active ? cJSON_AddObjectToObject : cJSON_AddNullToObject)(state, "keyer");
    if (!desk->keyer.active) return;
    hfv_json_add_number(keyer, "sent", desk->keyer.sent, 0);
    hfv_json_add_number(keyer, "count", desk->keyer.count, 0);
}

static void add_listener(cJSON *state, const hfv_talk_status *status) {
    const hfv_listener_status *listener = &status->listener;
    const hfv_transmission *heard = &listener->heard;
    add_level(state, "radio", &listener->radio);
    cJSON_AddBoolToObject(state, "receiving", listener->receiving);
    cJSON_AddBoolToObject(state, "hears_band",
                          status->knobs.monitor || status->knobs.mode == HFV_MODE_SSB);
    hfv_json_add_number(state, "replaying", listener->replaying, 0);
    cJSON *talker = (heard->id ? cJSON_AddObjectToObject : cJSON_AddNullToObject)(state, "talker");
    if (!heard->id) return;
    add_word(talker, "call", heard->call);
    hfv_json_add_text(talker, "mode", hfv_mode_name(heard->mode));
    hfv_json_add_text(talker, "why",
                      heard->mode == HFV_MODE_OPAQUE ? hfv_why_text(heard->why) : NULL);
    /* A listener that was started afresh keeps the last transmission, but not its running SNR. */
    hfv_json_add_number(talker, "snr_db", listener->receiving ? listener->snr_db : heard->snr_db,
                        1);
    hfv_json_add_number(talker, "offset_hz", heard->offset_hz, 1);
    hfv_json_add_number(talker, "doubt",
                        (double)(heard->lost + heard->doubtful) / fmax((double)heard->frames, 1),
                        3);
}

static void add_radio(cJSON *state, const hfv_web *web) {
    hfv_dial_reading dial = web->desk->reading;
    hfv_port *loopback = hfv_web_loopback(web);
    cJSON *object = (loopback ? cJSON_AddObjectToObject : cJSON_AddNullToObject)(state, "path");
    if (loopback) {
        const hfv_loopback_path path = hfv_loopback_path_of(loopback);
        hfv_json_add_number(object, "snr_db", path.snr_db, 1);
        hfv_json_add_number(object, "spread_hz", path.spread_hz, 2);
        cJSON_AddBoolToObject(object, "parrot", web->parrot);
        dial = (hfv_dial_reading){.dial_hz = HFV_WEB_LOOPBACK_DIAL_HZ - path.offset_hz,
                                  .rig_mode = "Simulated",
                                  .tunable = true};
    }
    const bool lower = dial.sideband == HFV_SIDEBAND_LOWER;
    const char *sideband = dial.sideband == HFV_SIDEBAND_EITHER ? "" : lower ? "LSB" : "USB";
    hfv_json_add_number(state, "dial_hz", dial.dial_hz, 0);
    cJSON_AddBoolToObject(state, "lower_sideband", lower);
    add_word(state, "rig_mode", *dial.rig_mode ? dial.rig_mode : sideband);
    cJSON_AddBoolToObject(state, "tunable", dial.tunable);
    add_word(state, "advice", dial.advice);
    cJSON_AddBoolToObject(state, "disconnected", web->desk->disconnected);
}

void hfv_web_send_state(hfv_web *web) {
    const double now_s = hfv_steady_seconds();
    cJSON *state = hfv_json_event("state");
    hfv_json_add_text(state, "beat", hfv_lease_next_beat(&web->lease, now_s));
    hfv_json_add_number(state, "time_s", now_s, 3);
    hfv_json_add_number(state, "clients", (double)hfv_web_roster_count(web->roster, HFV_WEB_TO_ALL),
                        0);
    hfv_json_add_number(state, "holder", web->lease.holder, 0);
    add_sender(state, web);
    add_listener(state, &web->desk->status);
    add_radio(state, web);
    hfv_web_roster_send(web->roster, HFV_WEB_TO_ALL, state);
}

void hfv_web_send_log(const hfv_web *web, int whom) {
    cJSON *log = hfv_json_event("log"), *entries = cJSON_AddArrayToObject(log, "entries");
    const hfv_log_entry *entry;
    for (unsigned age = 0; (entry = hfv_logbook_recent(&web->desk->logbook, age)); age++) {
        cJSON *one = hfv_web_add_element(entries);
        char utc[HFV_UTC_TEXT_SIZE];
        hfv_utc_format(entry->utc_s, utc);
        hfv_json_add_text(one, "kind", hfv_log_kind_names[entry->kind]);
        hfv_json_add_text(one, "utc", utc);
        add_word(one, "call", entry->kind == HFV_LOG_SENT ? entry->own_call : entry->call);
        add_word(one, "mode", entry->mode);
        hfv_json_add_number(one, "dial_hz", entry->dial_hz, 0);
        hfv_json_add_number(one, "snr_db", entry->snr_db, 1);
        const bool replays = entry->id && hfv_desk_can_replay(web->desk, entry->id);
        hfv_json_add_number(one, "replay", replays ? (double)entry->id : NAN, 0);
    }
    hfv_web_roster_send(web->roster, whom, log);
}
