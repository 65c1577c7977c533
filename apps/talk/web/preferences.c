/* The settings that the page may change: the call sign, the sound cards and the levels. */
#include "apps/options/endpoint_options.h"
#include "apps/talk/settings_update.h"
#include "apps/talk/web/web.h"
#include "radio/card/catalogue.h"

#include <stdio.h>
#include <string.h>

typedef enum { RADIO, MICROPHONE, SPEAKER } card_role;

/* What takes effect only when the station's devices are opened again. */
typedef struct {
    hfv_tx_config signal;
    const char *radio_in, *radio_out, *microphone, *speaker;
} opening;

enum { MOST_CHANGES = 10 };

typedef struct {
    hfv_setting_change list[MOST_CHANGES];
    char numbers[MOST_CHANGES][16];
    size_t count;
} changes;

static void add_card(hfv_web_settings *settings, const char *name, bool input, bool output) {
    if (settings->card_count == HFV_WEB_MOST_CARDS) return;
    hfv_web_card *card = &settings->cards[settings->card_count];
    *card = (hfv_web_card){.input = input, .output = output};
    if (snprintf(card->endpoint, sizeof card->endpoint, HFV_CARD_PREFIX "%s", name) <
        (int)sizeof card->endpoint)
        settings->card_count++;
}

void hfv_web_list_cards(hfv_web_settings *settings) {
    hfv_error none_to_offer;
    if (!hfv_cards_begin(&none_to_offer)) return;
    for (int i = 0; i < hfv_card_count(); i++) {
        const hfv_card_info card = hfv_card_info_of(i);
        add_card(settings, card.name, card.inputs > 0, card.outputs > 0);
    }
    hfv_cards_end();
}

static const char *endpoint_in(const hfv_talk_settings *settings, card_role role) {
    return role == RADIO        ? settings->radio_in
           : role == MICROPHONE ? settings->microphone
                                : settings->speaker;
}

/* Each in turn, then NULL. A file, an SDR, or a radio of two devices is not the page's to replace.
 */
static const char *choice_at(const hfv_talk_settings *settings, card_role role, size_t index) {
    const char *now = endpoint_in(settings, role);
    const bool is_split =
        role == RADIO && settings->radio_out && strcmp(now, settings->radio_out) != 0;
    if (is_split || !(hfv_endpoint_is_card(now) || (role != RADIO && hfv_is_web_endpoint(now))))
        return NULL;
    if (role != RADIO && index-- == 0) return HFV_WEB_ENDPOINT;
    const bool needs_output = role == SPEAKER || (role == RADIO && settings->radio_out);
    for (size_t i = 0; i < settings->web.card_count; i++) {
        const hfv_web_card *card = &settings->web.cards[i];
        if ((card->input || role == SPEAKER) && (card->output || !needs_output) && index-- == 0)
            return card->endpoint;
    }
    return NULL;
}

static void add_choices(cJSON *event, const char *name, const hfv_talk_settings *settings,
                        card_role role) {
    cJSON *object = cJSON_AddObjectToObject(event, name);
    hfv_json_add_text(object, "chosen", endpoint_in(settings, role));
    cJSON *list = cJSON_AddArrayToObject(object, "choices");
    const char *choice;
    for (size_t i = 0; list && (choice = choice_at(settings, role, i)); i++)
        hfv_json_add_text(hfv_web_add_element(list), "name", choice);
}

void hfv_web_send_settings(const hfv_web *web, int client) {
    const hfv_talk_settings *settings = web->desk->settings;
    const hfv_ptt_options *ptt = &settings->endpoint.devices.ptt;
    const hfv_knobs *knobs = &web->desk->status.knobs;
    cJSON *event = hfv_json_event("settings");
    char call[HFV_CALL_LENGTH + 1];
    hfv_json_add_text(event, "call", hfv_call_from_mi(settings->signal.mi, call) ? call : NULL);
    add_choices(event, "radio", settings, RADIO);
    add_choices(event, "mic", settings, MICROPHONE);
    add_choices(event, "speaker", settings, SPEAKER);
    hfv_json_add_number(event, "level_dbfs", settings->signal.peak_dbfs, 1);
    hfv_json_add_number(event, "mic_gain_db", knobs->microphone_gain_db, 1);
    hfv_json_add_number(event, "speaker_gain_db", knobs->speaker_gain_db, 1);
    hfv_json_add_text(event, "ptt", ptt->spelling);
    hfv_json_add_number(event, "limit_s", ptt->limit_s, 1);
    cJSON *bands = cJSON_AddArrayToObject(event, "bands");
    for (size_t i = 0; i < ptt->bands.count; i++) {
        cJSON *band = hfv_web_add_element(bands);
        hfv_json_add_number(band, "low_hz", ptt->bands.list[i].low_hz, 0);
        hfv_json_add_number(band, "high_hz", ptt->bands.list[i].high_hz, 0);
    }
    hfv_web_roster_send(web->roster, client, event);
}

static void change(changes *all, const char *name, const char *value) {
    all->list[all->count++] = (hfv_setting_change){name, value};
}

static void change_number(changes *all, const char *name, double value) {
    snprintf(all->numbers[all->count], sizeof *all->numbers, "%g", value);
    change(all, name, all->numbers[all->count]);
}

static bool choose(const hfv_talk_settings *settings, card_role role, const char *wanted,
                   const char **endpoint, changes *all, hfv_error *refusal) {
    static const char *const options[] = {"radio", "mic", "speaker"};
    if (!*wanted) return true;
    for (size_t i = 0; (*endpoint = choice_at(settings, role, i)); i++) {
        if (strcmp(*endpoint, wanted) != 0) continue;
        change(all, options[role], *endpoint);
        return true;
    }
    return hfv_fail(refusal, "'%s' is not one of the devices that the page may choose as %s",
                    wanted, options[role]);
}

static bool plan(const hfv_talk_settings *settings, const hfv_web_order *order, opening *wanted,
                 changes *all, hfv_error *refusal) {
    if (*order->call) {
        const hfv_option *option = hfv_option_named(hfv_talk_groups, "call");
        if (!option->parse(option, order->call, wanted->signal.mi, refusal)) return false;
        change(all, "call", order->call);
        change(all, "mi", NULL);
    }
    if (!isnan(order->level_dbfs))
        change_number(all, "level", wanted->signal.peak_dbfs = order->level_dbfs);
    if (!choose(settings, MICROPHONE, order->mic, &wanted->microphone, all, refusal) ||
        !choose(settings, SPEAKER, order->speaker, &wanted->speaker, all, refusal) ||
        !choose(settings, RADIO, order->radio, &wanted->radio_in, all, refusal))
        return false;
    if (!*order->radio) return true;
    if (wanted->radio_out) wanted->radio_out = wanted->radio_in;
    change(all, "radio-in", NULL);
    change(all, "radio-out", NULL);
    return true;
}

static bool differ(const opening *one, const opening *other) {
    return memcmp(one->signal.mi, other->signal.mi, sizeof one->signal.mi) != 0 ||
           one->signal.peak_dbfs != other->signal.peak_dbfs ||
           strcmp(one->radio_in, other->radio_in) != 0 ||
           strcmp(one->microphone, other->microphone) != 0 ||
           strcmp(one->speaker, other->speaker) != 0;
}

static bool reopen(hfv_desk *desk, const opening *wanted, hfv_error *error) {
    hfv_talk_settings *settings = desk->settings;
    settings->signal = wanted->signal;
    settings->radio_in = wanted->radio_in;
    settings->radio_out = wanted->radio_out;
    settings->microphone = wanted->microphone;
    settings->speaker = wanted->speaker;
    return hfv_desk_reopen(desk, error);
}

static void set_gain(hfv_web *web, hfv_order_kind kind, const char *option, double gain_db,
                     changes *all) {
    hfv_error unheard;
    if (!isnan(gain_db) && hfv_desk_order(web->desk, &web->client,
                                          (hfv_order){.kind = kind, .gain_db = gain_db}, &unheard))
        change_number(all, option, gain_db);
}

static bool keep(const hfv_talk_settings *settings, const changes *all, hfv_error *refusal) {
    hfv_path usual;
    if (!settings->file && !hfv_settings_usual_path(&usual))
        return hfv_fail(refusal, "there is no HOME to keep settings in");
    return hfv_settings_update(settings->file ? settings->file : usual.text, all->list, all->count,
                               refusal);
}

/* A choice is tried before it is saved, so that the file never names a card that does not open. */
bool hfv_web_save(hfv_web *web, int client, const hfv_web_order *order, hfv_error *refusal) {
    hfv_desk *desk = web->desk;
    const hfv_talk_settings *settings = desk->settings;
    if (hfv_desk_is_transmitting(desk) || desk->keyer.active)
        return hfv_fail(refusal, "nothing is saved while transmitting");
    const opening before = {settings->signal, settings->radio_in, settings->radio_out,
                            settings->microphone, settings->speaker};
    opening wanted = before;
    changes all = {0};
    if (!plan(settings, order, &wanted, &all, refusal)) return false;
    const bool reopens = differ(&wanted, &before);
    if (reopens && desk->status.listener.receiving)
        return hfv_fail(refusal, "this change would interrupt the station that is being heard; "
                                 "save again when it has finished");
    if (reopens && !reopen(desk, &wanted, refusal)) {
        reopen(desk, &before, &(hfv_error){0});
        return false;
    }
    set_gain(web, HFV_ORDER_MIC_GAIN, "mic-gain", order->mic_gain_db, &all);
    set_gain(web, HFV_ORDER_SPEAKER_GAIN, "speaker-gain", order->speaker_gain_db, &all);
    hfv_web_roster_greet_again(web->roster);
    if (all.count && !settings->no_file && !keep(settings, &all, refusal))
        return hfv_fail(refusal, "it is in effect, but could not be saved: %s", refusal->text);
    hfv_web_roster_tell(web->roster, client, "saved",
                        !all.count          ? "nothing was changed"
                        : settings->no_file ? "in effect until the station stops"
                                            : "saved, and in effect");
    return true;
}
