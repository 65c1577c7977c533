#include "apps/setup/steps.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"
#include "radio/ptt/catalogue.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_MODELS_SHOWN = 15 };

static const char *const ways[][2] = {{"none", "only listen"},
                                      {"hamlib", "the rig's CAT port, which also gives its dial"},
                                      {"rigctld", "a running rigctld, shared with other programs"},
                                      {"rts", "a serial port's RTS"},
                                      {"dtr", "a serial port's DTR"},
                                      {"cm108", "a pin of a CM108 sound card"},
                                      {"gpio", "a GPIO line, as on a Raspberry Pi"},
                                      {"vox", "the rig keys itself on the signal"},
                                      {"sdr", "the SDR transmits"}};
enum { WAYS_TO_TUNE = 3 };

static void append(hfv_answer *spelling, const char *part) {
    const size_t length = strlen(spelling->text);
    const int room = (int)(sizeof spelling->text - length);
    /* Half a path could be another device's, so one that does not fit is left out. */
    if (snprintf(spelling->text + length, (size_t)room, ":%s", part) >= room)
        spelling->text[length] = '\0';
}

static void add_path(void *menu, const char *path) {
    hfv_menu_add(menu, path, "");
}

static bool ask_path(size_t (*list)(hfv_device_path_fn *, void *), const char *question,
                     const char *example, hfv_answer *spelling) {
    hfv_menu menu = {0};
    hfv_answer path;
    if (list(add_path, &menu) == 0) hfv_say("None was found. Type its path, such as %s.", example);
    hfv_menu_show(&menu);
    if (!hfv_menu_ask(&menu, question, menu.count == 1 ? menu.values[0].text : NULL, &path))
        return false;
    append(spelling, path.text);
    return true;
}

static bool ask_part(const char *question, const char *usual, hfv_answer *spelling) {
    hfv_answer part;
    if (!hfv_ask(question, usual, &part)) return false;
    append(spelling, part.text);
    return true;
}

/* So that "ic7300" finds "IC-7300". */
static hfv_answer letters_of(const char *text) {
    hfv_answer letters = {0};
    for (size_t count = 0; *text; text++)
        if (isalnum((unsigned char)*text)) letters.text[count++] = (char)tolower(*text);
    return letters;
}

typedef struct {
    hfv_answer wanted;
    hfv_menu menu; /* Names, each with Hamlib's number. */
    size_t matches;
} search;

static void consider_model(void *user, int model, const char *name) {
    search *self = user;
    if (!strstr(letters_of(name).text, self->wanted.text)) return;
    char note[32];
    snprintf(note, sizeof note, "model %d", model);
    if (self->matches++ < MOST_MODELS_SHOWN) hfv_menu_add(&self->menu, name, note);
}

static bool ask_model(hfv_answer *spelling) {
    const char *question = "Part of the rig's name, such as 7300 or FT-991";
    search found = {0};
    for (hfv_answer answer; hfv_ask(question, found.matches == 1 ? "1" : NULL, &answer);) {
        char *end;
        const unsigned long row = strtoul(answer.text, &end, 10);
        if (!*end && row >= 1 && row <= found.menu.count) {
            append(spelling, found.menu.notes[row - 1].text + strlen("model "));
            return true;
        }
        hfv_error error;
        found = (search){.wanted = letters_of(answer.text)};
        if (!hfv_rig_models_list(consider_model, &found, &error)) hfv_say("%s", error.text);
        hfv_menu_show(&found.menu);
        if (found.matches > found.menu.count)
            hfv_say("     and %zu more", found.matches - found.menu.count);
        if (found.matches == 0) hfv_say("Hamlib knows no such rig.");
        question = found.matches ? "Its number in the list, or another name" : "Another name";
    }
    return false;
}

/* Adds to the bare name of a way all that it lacks. */
static bool complete(hfv_answer *spelling) {
    const char *way = spelling->text;
    if (!strcasecmp(way, "rigctld")) return ask_part("Its HOST:PORT", "localhost:4532", spelling);
    if (!strcasecmp(way, "cm108"))
        return ask_path(hfv_cm108_list, "Its device", "/dev/hidraw0", spelling);
    if (!strcasecmp(way, "gpio"))
        return ask_path(hfv_gpio_chips_list, "The GPIO chip", "/dev/gpiochip0", spelling) &&
               ask_part("The line's number, such as 17", NULL, spelling);
    const bool is_hamlib = !strcasecmp(way, "hamlib");
    if (!is_hamlib && strcasecmp(way, "rts") != 0 && strcasecmp(way, "dtr") != 0) return true;
    return (!is_hamlib || ask_model(spelling)) &&
           ask_path(hfv_serial_ports_list, "The serial port", "/dev/ttyUSB0", spelling);
}

/* Only the spelling that was just given is at stake, not the options that qualified the old one. */
static bool parse(const hfv_draft *draft, bool for_rig, const char *spelling,
                  hfv_ptt_method *method, hfv_error *error) {
    const hfv_ptt_options options = {.spelling = for_rig ? "vox" : spelling, .rig = spelling};
    const char *radio = hfv_draft_radio(draft, true);
    hfv_ptt_method ptt;
    if (for_rig)
        return hfv_ptt_method_parse(&options, &ptt, error) &&
               hfv_rig_method_parse(&ptt, method, error);
    if (!radio) return hfv_fail(error, "the radio has no output to transmit through");
    return hfv_ptt_method_parse(&options, method, error) &&
           hfv_endpoint_check_ptt(radio, &options, error);
}

static bool ask_way(hfv_draft *draft, bool for_rig, hfv_ptt_method *method) {
    static const char *const qualifiers[][5] = {{"ptt-baud", "ptt-data", "ptt-set", "ptt-invert"},
                                                {"rig-baud", "rig-set"}};
    const char *name = for_rig ? "rig" : "ptt", *old = hfv_draft_get(draft, name, "none");
    const bool is_sdr = hfv_endpoint_can(hfv_draft_radio(draft, true), HFV_CAN_TRANSMIT);
    hfv_menu menu = {0};
    for (size_t i = 0; i < (for_rig ? WAYS_TO_TUNE : HFV_COUNT(ways) - !is_sdr); i++)
        hfv_menu_add(&menu, ways[i][0], for_rig && i == 0 ? "tune it by hand" : ways[i][1]);
    hfv_menu_show(&menu);
    hfv_answer spelling;
    while (
        hfv_menu_ask(&menu, for_rig ? "Its dial is read by" : "It is keyed by", old, &spelling) &&
        complete(&spelling)) {
        hfv_error error;
        const bool is_none = !strcasecmp(spelling.text, "none");
        *method = (hfv_ptt_method){0};
        if (!is_none && !parse(draft, for_rig, spelling.text, method, &error)) {
            hfv_say("%s", error.text);
            continue;
        }
        const bool is_new = is_none || strcmp(old, spelling.text) != 0;
        for (const char *const *one = qualifiers[for_rig]; is_new && *one; one++)
            hfv_draft_set(draft, *one, NULL, &error);
        if (strcmp(old, spelling.text) != 0)
            hfv_draft_set(draft, name, is_none ? NULL : spelling.text, &error);
        return true;
    }
    return false;
}

static bool ask_speed(hfv_draft *draft, const char *name, const hfv_ptt_method *method) {
    return method->kind != HFV_PTT_HAMLIB ||
           hfv_draft_ask(draft, name, "The port's speed in baud, as in the rig's menu", "usual");
}

static bool ask_data_socket(hfv_draft *draft) {
    hfv_talk_settings settings;
    hfv_draft_settings(draft, &settings);
    const bool before = settings.endpoint.devices.ptt.data_port;
    bool yes;
    if (!hfv_ask_yes_or_no("Does the sound enter by its USB or data socket?", before, &yes))
        return false;
    if (yes != before) hfv_draft_set(draft, "ptt-data", yes ? "yes" : NULL, &(hfv_error){0});
    return true;
}

bool hfv_setup_keying(hfv_draft *draft) {
    const char *radio = hfv_draft_radio(draft, false);
    hfv_ptt_method method;
    if (!radio || !strcmp(radio, "loopback")) return true;
    hfv_say_heading("PTT");
    if (!ask_way(draft, false, &method) || !ask_speed(draft, "ptt-baud", &method)) return false;
    if (method.model) return ask_data_socket(draft);
    if (hfv_endpoint_can(radio, HFV_CAN_TUNE)) return true;
    hfv_say_heading("The rig's dial");
    return ask_way(draft, true, &method) && ask_speed(draft, "rig-baud", &method);
}
