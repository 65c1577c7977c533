/* Works every thread of a station hard for a few seconds, for ThreadSanitizer to watch: Criterion
 * cannot start under it. It fails unless what is sent is heard. */
#include "apps/command.h"
#include "radio/live/clock.h"

#include <err.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SPEECH "/usr/share/codec2/wav/hts1a.wav"

static const char *const made_files[] = {"air.cs16", "events", "heard.wav", "radio.wav",
                                         "speech.wav"};

typedef struct {
    int orders;
    bool sends;
    const char *awaited;
    bool came;
} script;

static bool is_logged(const char *text) {
    char line[1024];
    bool found = false;
    FILE *events = fopen("events", "r");
    while (events && !found && fgets(line, sizeof line, events)) found = strstr(line, text);
    if (events) fclose(events);
    return found;
}

static bool await(const char *text) {
    const double deadline_s = hfv_steady_seconds() + 60;
    while (!is_logged(text) && hfv_steady_seconds() < deadline_s) hfv_sleep_s(0.05);
    return is_logged(text);
}

static void *operate(void *user) {
    script *plan = user;
    if (await("\"ready\"") && plan->sends)
        dprintf(plan->orders, "mode 800\nkey\nunkey\nkey\nunkey\n");
    plan->came = await(plan->awaited);
    if (plan->sends) dprintf(plan->orders, "mode 2400\ntest\ndrop\nkey\n");
    hfv_sleep_s(0.2);
    dprintf(plan->orders, "quit\n");
    return NULL;
}

static void run_station(const char *options, bool sends, const char *awaited) {
    char line[512], *words[40], *rest = line;
    int count = 0, ends[2];
    snprintf(line, sizeof line,
             "talk --no-config --json --log events --call N0CALL --reserve 500 --mic " SPEECH
             " --speaker heard.wav --record speech.wav --record-radio radio.wav %s",
             options);
    while (rest) words[count++] = strsep(&rest, " ");
    remove("events");
    if (pipe(ends) != 0 || dup2(ends[0], STDIN_FILENO) < 0) err(1, "pipe");
    script plan = {.orders = ends[1], .sends = sends, .awaited = awaited};
    pthread_t operator_thread;
    if (pthread_create(&operator_thread, NULL, operate, &plan) != 0) errx(1, "no thread");
    const hfv_exit_status status = hfv_run_command_line(count, words);
    if (status != HFV_EXIT_DONE) errx(1, "%s: status %d", options, status);
    pthread_join(operator_thread, NULL);
    if (!plan.came) errx(1, "%s: there was no %s", options, awaited);
    close(ends[0]);
    close(ends[1]);
}

int main(void) {
    char folder[] = "/tmp/hfvoice-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0) err(1, "%s", folder);
    setenv("SOAPY_SDR_ROOT", folder, true);
    setenv("SOAPY_SDR_PLUGIN_PATH", HFV_BUILD_DIR "/tests/sdr_drivers", true);
    run_station("--radio loopback --snr 20 --ptt hamlib:1:/dev/null --ptt-set ptt_type=RIG", true,
                "\"end\"");
    run_station("--radio soapy:driver=fake,duplex=half,tx=air.cs16 --freq 7M --ptt sdr", true,
                "\"unkeyed\"");
    run_station("--radio soapy:driver=fake,rx=air.cs16 --freq 7M", false, "\"call\":\"N0CALL\"");
    for (size_t i = 0; i < sizeof made_files / sizeof *made_files; i++) remove(made_files[i]);
    return rmdir(folder) != 0;
}
