#include "apps/setup/steps.h"
#include "dsp/maths.h"
#include "radio/card/catalogue.h"
#include "radio/endpoint.h"
#include "radio/sdr/catalogue.h"

#include <stdio.h>
#include <string.h>

static bool is_card(const char *name) {
    return name && hfv_endpoint_kind_of(name) == HFV_ENDPOINT_AUDIO;
}

static int find_card(const char *name, bool output) {
    return is_card(name) ? hfv_card_find(name, output, &(hfv_error){0}) : -1;
}

/* ALSA's "(hw:2,0)" changes with the order of plugging in, so it is left off where it can be. */
static void add_card(hfv_menu *menu, int index) {
    const hfv_card_info card = hfv_card_info_of(index);
    hfv_answer whole;
    snprintf(whole.text, sizeof whole.text, HFV_CARD_PREFIX "%s", card.name);
    hfv_answer stable = whole;
    char *number = strstr(stable.text, " (hw:");
    if (number) *number = '\0';
    const bool will_do = find_card(stable.text, !card.inputs) == index;
    hfv_menu_add(menu, will_do ? stable.text : whole.text,
                 !card.outputs  ? "input only"
                 : !card.inputs ? "output only"
                                : "");
}

static void add_sdr(void *menu, const hfv_sdr_info *sdr) {
    hfv_menu_add(menu, sdr->endpoint, sdr->label ? sdr->label : "SDR");
}

/* What the file has already may be unplugged just now, and is not questioned. */
static bool ask_device(const hfv_menu *menu, const char *question, const char *usual, bool output,
                       hfv_ability ability, hfv_answer *answer) {
    while (hfv_menu_ask(menu, question, usual, answer)) {
        hfv_error error;
        if (usual && strcmp(answer->text, usual) == 0) return true;
        if (!is_card(answer->text) && (ability && (hfv_endpoint_can(answer->text, ability) ||
                                                   !strcmp(answer->text, "loopback"))))
            return true;
        if (!is_card(answer->text))
            hfv_say("Give the number of a sound card%s, or a name such as audio:CODEC.",
                    ability ? " or an SDR" : "");
        else if (hfv_card_find(answer->text, output, &error) < 0)
            hfv_say("%s", error.text);
        else
            return true;
    }
    return false;
}

/* These describe one radio, and could harm another. */
static void forget_old_radio(hfv_draft *draft) {
    static const char *const names[] = {"radio", "radio-in", "radio-out", "tx-gain", "ptt", "rig"};
    for (size_t i = 0; i < HFV_COUNT(names); i++)
        hfv_draft_set(draft, names[i], NULL, &(hfv_error){0});
}

static bool ask_radio(hfv_draft *draft, const hfv_menu *menu) {
    const char *old = hfv_draft_radio(draft, false);
    hfv_answer in, out;
    hfv_error error;
    if (!ask_device(menu, "The radio's card, or an SDR", old, false, HFV_CAN_TUNE, &in))
        return false;
    if (!old || strcmp(old, in.text) != 0) {
        const bool has_halves = is_card(in.text) && find_card(in.text, true) < 0;
        if (has_halves &&
            !ask_device(menu, "The card that plays into the radio", NULL, true, 0, &out))
            return false;
        if (old) forget_old_radio(draft);
        hfv_draft_set(draft, has_halves ? "radio-in" : "radio", in.text, &error);
        if (has_halves) hfv_draft_set(draft, "radio-out", out.text, &error);
    }
    return !hfv_endpoint_can(in.text, HFV_CAN_TUNE) ||
           hfv_draft_ask(draft, "freq", "Its dial, such as 7.177M", NULL);
}

static bool ask_headset_half(hfv_draft *draft, const hfv_menu *menu, bool output) {
    static const char usual[] = HFV_CARD_PREFIX "default";
    const char *name = output ? "speaker" : "mic";
    const int radio = find_card(hfv_draft_radio(draft, output), output);
    for (hfv_answer answer; ask_device(menu, output ? "The speaker" : "The microphone",
                                       hfv_draft_get(draft, name, usual), output, 0, &answer);) {
        const int card = find_card(answer.text, output);
        if (card >= 0 && radio >= 0 &&
            (output ? hfv_cards_share_output(card, radio) : card == radio)) {
            hfv_say("That is the radio's own card%s.",
                    output ? ", so all that you hear would be transmitted" : "");
            if (output) continue;
        }
        if (strcmp(answer.text, hfv_draft_get(draft, name, usual)) != 0)
            hfv_draft_set(draft, name, answer.text, &(hfv_error){0});
        return true;
    }
    return false;
}

bool hfv_setup_sound(hfv_draft *draft) {
    hfv_menu menu = {0};
    hfv_error error;
    hfv_say_heading("Sound");
    if (!hfv_cards_begin(&error)) {
        hfv_say("%s", error.text);
        return true;
    }
    for (int index = 0; index < hfv_card_count(); index++) add_card(&menu, index);
    if (menu.count == 0) hfv_say("No sound card was found. " HFV_CARD_HELD_ADVICE ".");
    hfv_sdr_list(add_sdr, &menu, &error);
    hfv_menu_add(&menu, "loopback", "no radio: hear yourself");
    hfv_menu_show(&menu);
    const bool answered = ask_radio(draft, &menu) && ask_headset_half(draft, &menu, false) &&
                          ask_headset_half(draft, &menu, true);
    hfv_cards_end();
    return answered;
}
