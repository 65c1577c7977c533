#include "tests/support/long_watch.h"

#include "dsp/random.h"
#include "tests/support/samples.h"

#include <hfvoice/transmitter.h>

#include <dirent.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RATE_HZ = 8000, NOISE_SAMPLES = 1 << 20, BLOCK = 4096, LINE_BYTES = 4096 };

typedef struct {
    pid_t receiver;
    int pipe;
    hfv_random random;
    float *noise;
    test_samples speech, signal;
} watch;

static int count_lines_with(const char *path, const char *text) {
    FILE *file = fopen(path, "r");
    int count = 0;
    for (char line[LINE_BYTES]; file && fgets(line, sizeof line, file);)
        count += strstr(line, text) != NULL;
    if (file) fclose(file);
    return count;
}

static pid_t start_receiver(const char *keep) {
    const pid_t child = fork();
    if (child != 0) return child;
    dup2(open("said", O_WRONLY | O_CREAT | O_TRUNC, 0666), STDERR_FILENO);
    execl(HFV_BUILD_DIR "/hfvoice", "hfvoice", "rx", "air", "--in-format", "f32", "--in-rate", "8k",
          "--freq", "7.177M", "--reconnect", "--out-dir", "heard", "--keep", keep, "--json",
          "--log", "events.jsonl", "--on-end", "cat >> told.jsonl", (char *)NULL);
    _exit(127);
}

/* `signal` may be NULL. */
static void send_air(watch *run, const float *signal, size_t count) {
    size_t from = hfv_random_bits(&run->random) % NOISE_SAMPLES;
    for (size_t done = 0; done < count; done += BLOCK) {
        float block[BLOCK];
        const size_t length = count - done < BLOCK ? count - done : BLOCK;
        for (size_t i = 0; i < length; i++)
            block[i] = run->noise[from++ % NOISE_SAMPLES] + (signal ? signal[done + i] : 0);
        if (write(run->pipe, block, length * sizeof *block) < 0) return;
    }
}

static void make_transmission(watch *run, int number) {
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = number % 3 ? HFV_MODE_2400 : HFV_MODE_800;
    config.rate_hz = RATE_HZ;
    config.on_samples = test_keep_samples;
    config.user = &run->signal;
    char call[16];
    snprintf(call, sizeof call, "NR%d", number);
    hfv_call_to_mi(call, config.mi);
    hfv_tx *tx;
    if (hfv_tx_create(&config, &tx) != HFV_OK) abort();
    run->signal.count = 0;
    hfv_tx_begin(tx);
    hfv_tx_push_speech(tx, run->speech.data, run->speech.count);
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
}

static void break_off(watch *run, bool stall, int outages_so_far) {
    if (!stall) close(run->pipe);
    while (count_lines_with("said", "warning: air has") <= outages_so_far) usleep(20000);
    if (!stall) run->pipe = open("air", O_WRONLY | O_CLOEXEC);
}

static test_footprint footprint_of(pid_t process) {
    test_footprint now = {0};
    char path[64], line[LINE_BYTES];
    snprintf(path, sizeof path, "/proc/%d/status", process);
    FILE *status = fopen(path, "r");
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, "VmRSS:", 6) == 0) now.resident_kb = strtol(line + 6, NULL, 10);
    if (status) fclose(status);
    snprintf(path, sizeof path, "/proc/%d/fd", process);
    DIR *files = opendir(path);
    for (const struct dirent *entry; files && (entry = readdir(files));)
        now.open_files += entry->d_name[0] != '.';
    if (files) closedir(files);
    return now;
}

/* Once all that was sent has been dealt with, so that none of its files is still open. */
static test_footprint footprint_at_rest(watch *run, int sent) {
    for (int tries = 0; tries < 600 && count_lines_with("told.jsonl", "\"end\"") < sent; tries++) {
        send_air(run, NULL, RATE_HZ / 10);
        usleep(50000);
    }
    return footprint_of(run->receiver);
}

static void read_index(test_watch_result *result, int transmissions) {
    int *listed = calloc((size_t)transmissions, sizeof *listed);
    FILE *index = fopen("heard/index.csv", "r");
    result->rows = -1;
    for (char line[LINE_BYTES]; index && fgets(line, sizeof line, index); result->rows++) {
        const char *call = strstr(line, ",NR");
        const long number = call ? strtol(call + 3, NULL, 10) : -1;
        if (number >= 0 && number < transmissions) listed[number]++;
    }
    if (index) fclose(index);
    for (int i = 0; i < transmissions; i++) result->listed_once += listed[i] == 1;
    free(listed);
    result->page_rows = count_lines_with("heard/index.html", "json\" class=\"row\">");
    result->commands_run = count_lines_with("told.jsonl", "\"end\"");
    result->gaps_reported = count_lines_with("said", "warning: air has");
}

test_watch_result test_long_watch(const test_watch_plan *plan) {
    watch run = {.random = hfv_random_start(1, 0),
                 .noise = malloc(NOISE_SAMPLES * sizeof(float)),
                 .speech = test_speech("hts1a")};
    for (size_t i = 0; i < NOISE_SAMPLES; i++)
        run.noise[i] = 0.03f * (float)hfv_random_gaussian(&run.random);
    signal(SIGPIPE, SIG_IGN);
    mkfifo("air", 0666);
    run.receiver = start_receiver(plan->keep);
    run.pipe = open("air", O_WRONLY | O_CLOEXEC);

    test_watch_result result = {0};
    const size_t slot = (size_t)(plan->seconds * RATE_HZ / plan->transmissions);
    for (int sent = 0, outages = 0; sent < plan->transmissions;) {
        make_transmission(&run, sent++);
        const bool cut = (long)sent * plan->outages >= (long)(outages + 1) * plan->transmissions;
        const size_t length = cut ? run.signal.count * 3 / 4 : run.signal.count;
        send_air(&run, run.signal.data, length);
        if (cut) break_off(&run, plan->stalls && outages % 2, outages);
        outages += cut;
        send_air(&run, NULL, slot - length);
        if (sent % (plan->transmissions / 10) == 0)
            result.tenths[sent / (plan->transmissions / 10) - 1] = footprint_at_rest(&run, sent);
    }
    kill(run.receiver, SIGTERM);
    struct rusage usage;
    wait4(run.receiver, &result.status, 0, &usage);
    close(run.pipe);
    result.processor_s = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec);
    read_index(&result, plan->transmissions);
    free(run.noise);
    free(run.speech.data);
    free(run.signal.data);
    return result;
}
