/* `hfvoice talk`: a live station. */
#include "apps/command.h"
#include "apps/report/messages.h"
#include "apps/talk/desk.h"
#include "apps/talk/settings_file.h"

static hfv_exit_status operate(hfv_talk_settings *settings, hfv_error *error) {
    hfv_desk desk;
    const bool ran = hfv_desk_open(&desk, settings, error);
    if (ran) hfv_desk_run(&desk);
    const bool closed = hfv_desk_close(&desk);
    return ran && !closed ? HFV_EXIT_FAILED : hfv_exit_status_of(ran, error);
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    hfv_talk_settings *settings = user;
    hfv_settings_file file = {0};
    const bool settled = hfv_settings_file_apply(&file, settings, arguments, error) &&
                         hfv_talk_settings_check(settings, arguments, error);
    if (settled && file.dropped_ptt)
        hfv_print_note("The PTT in %s is for another radio, so it is not used.", settings->file);
    const hfv_exit_status status =
        settled ? operate(settings, error) : hfv_exit_status_of(false, error);
    hfv_settings_file_free(&file);
    return status;
}

const hfv_command hfv_talk_command = {
    .name = "talk",
    .summary = "talk and listen live, through a rig's sound card or an SDR",
    .usage = "[OPTIONS]",
    .description =
        "Runs a station. The space bar keys and unkeys, Esc drops the PTT at once, M switches the "
        "mode, T sends a test signal, R records and Q quits; the screen lists the other keys. "
        "Without --ptt it only listens. You need a licence to transmit.\n"
        "With no terminal, or with --json, it prints events and obeys the lines key, unkey, drop, "
        "test, mode MODE, tune HZ, play FILE, repeat FILE, monitor on, monitor off, replay, log "
        "CALL and quit on standard input. --socket takes the same from other programs.\n"
        "Any option may be saved in ~/.config/hfvoice/talk.conf, as a line such as 'call = "
        "N0CALL'. The command line overrides it, and naming another radio there drops the saved "
        "PTT.",
    .example = "hfvoice talk --radio loopback --profile poor --snr 10\n"
               "hfvoice talk --call N0CALL --radio audio:CODEC --ptt rigctld:localhost:4532\n"
               "hfvoice talk --radio soapy:driver=hackrf --freq 14.236M --ptt sdr",
    .groups = hfv_talk_groups,
    .settings_size = sizeof(hfv_talk_settings),
    .set_defaults = hfv_talk_settings_init,
    .run = run};
