/* `hfvoice devices`: the sound cards, SDRs and serial ports that are there. */
#include "apps/command.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/report.h"
#include "radio/card/catalogue.h"
#include "radio/ptt/catalogue.h"
#include "radio/sdr/catalogue.h"

#include <stdio.h>

static cJSON *device_event(const char *kind, const char *name) {
    cJSON *object = hfv_json_event("device");
    hfv_json_add_text(object, "kind", kind);
    hfv_json_add_text(object, "name", name);
    return object;
}

static void report_card(hfv_report *report, const hfv_card_info *card) {
    char endpoint[512];
    snprintf(endpoint, sizeof endpoint, HFV_CARD_PREFIX "%s", card->name);
    cJSON *object = device_event("audio", card->name);
    hfv_json_add_text(object, "endpoint", endpoint);
    hfv_json_add_text(object, "system", card->system);
    hfv_json_add_number(object, "inputs", card->inputs, 0);
    hfv_json_add_number(object, "outputs", card->outputs, 0);
    hfv_json_add_number(object, "rate_hz", card->rate_hz, 0);
    cJSON_AddBoolToObject(object, "default_input", card->default_input);
    cJSON_AddBoolToObject(object, "default_output", card->default_output);
    hfv_report_json(report, object);
    const char *role = card->default_input && card->default_output ? ", the default"
                       : card->default_input                       ? ", the default input"
                       : card->default_output                      ? ", the default output"
                                                                   : "";
    hfv_report_text(report, "  %-44s %d in, %d out, %s%s", endpoint, card->inputs, card->outputs,
                    card->system, role);
}

static bool list_cards(hfv_report *report, hfv_error *error) {
    if (!hfv_cards_begin(error)) return false;
    hfv_report_text(report, "Sound cards");
    for (int index = 0; index < hfv_card_count(); index++) {
        const hfv_card_info card = hfv_card_info_of(index);
        report_card(report, &card);
    }
    if (hfv_card_count() == 0)
        hfv_report_text(report, "  none; one that another program holds is not listed");
    hfv_report_text(report, "  One missing? " HFV_CARD_HELD_ADVICE);
    hfv_cards_end();
    return true;
}

static void report_sdr(void *report, const hfv_sdr_info *sdr) {
    cJSON *object = device_event("soapy", sdr->label ? sdr->label : sdr->driver);
    hfv_json_add_text(object, "endpoint", sdr->endpoint);
    hfv_json_add_text(object, "driver", sdr->driver);
    hfv_json_add_text(object, "serial", sdr->serial);
    hfv_report_json(report, object);
    hfv_report_text(report, "  %-44s %s", sdr->endpoint, sdr->label ? sdr->label : "");
}

static void list_sdrs(hfv_report *report) {
    hfv_report_text(report, "SDRs");
    hfv_error why_none;
    if (hfv_sdr_list(report_sdr, report, &why_none) == 0)
        hfv_report_text(report, "  none; %s", why_none.text);
}

typedef struct {
    hfv_report *report;
    const char *kind;
} path_listing;

static void report_path(void *user, const char *path) {
    const path_listing *listing = user;
    hfv_report_json(listing->report, device_event(listing->kind, path));
    hfv_report_text(listing->report, "  %s", path);
}

static void list_ptt_devices(hfv_report *report) {
    hfv_report_text(report, "USB serial ports, CM108 cards and GPIO chips, for --ptt");
    size_t count = hfv_serial_ports_list(report_path, &(path_listing){report, "serial"});
    count += hfv_cm108_list(report_path, &(path_listing){report, "cm108"});
    count += hfv_gpio_chips_list(report_path, &(path_listing){report, "gpio"});
    if (count == 0) hfv_report_text(report, "  none");
}

static hfv_exit_status run(void *settings, hfv_arguments *arguments, hfv_error *error) {
    (void)arguments;
    hfv_report *report = settings;
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    bool listed = hfv_report_open(report, false, &options, error) && list_cards(report, error);
    if (listed) {
        list_sdrs(report);
        list_ptt_devices(report);
        listed = hfv_report_finish(report, error);
    }
    hfv_report_close(report);
    return hfv_exit_status_of(listed, error);
}

const hfv_command hfv_devices_command = {
    .name = "devices",
    .summary = "list the sound cards, SDRs and serial ports",
    .usage = "[OPTIONS]",
    .description = "Prints each sound card and SDR as the endpoint that opens it. Any part of a "
                   "card's name will do, if it fits only one. Nothing is keyed.",
    .example = "hfvoice devices",
    .groups = (const hfv_option_group[]){{"Report", hfv_report_options, 0}, {0}},
    .settings_size = sizeof(hfv_report),
    .run = run};
