#include "tests/fuzz/harness.h"

#include "apps/command.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"

#include <ftw.h>
#include <limits.h>
#include <sanitizer/common_interface_defs.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fuzz_require(bool holds, const char *condition, const char *file, int line) {
    if (holds) return;
    /* Standard error is closed, to be rid of the command's messages; the sanitizers' is not. */
    char text[PATH_MAX];
    snprintf(text, sizeof text, "SUMMARY: %s:%d: %s does not hold", file, line, condition);
    __sanitizer_report_error_summary(text);
    abort();
}

uint8_t fuzz_take_byte(fuzz_input *input) {
    if (input->size == 0) return 0;
    input->size--;
    return *input->data++;
}

float fuzz_take_float(fuzz_input *input) {
    uint8_t bytes[sizeof(float)];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = fuzz_take_byte(input);
    float value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

char *fuzz_take_text(fuzz_input *input) {
    char *text = strndup((const char *)input->data, input->size);
    FUZZ_REQUIRE(text != NULL);
    input->size = 0;
    return text;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(fuzz_folder(), remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *fuzz_folder(void) {
    static char folder[PATH_MAX / 2];
    if (!*folder) {
        const char *temporary = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/hfvoice-fuzz-XXXXXX", temporary ? temporary : "/tmp");
        FUZZ_REQUIRE(mkdtemp(folder) && atexit(remove_folder) == 0);
    }
    return folder;
}

const char *fuzz_take_file(fuzz_input *input, const char *name) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", fuzz_folder(), name);
    remove(path);
    FILE *file = fopen(path, "wb");
    FUZZ_REQUIRE(file && fwrite(input->data, 1, input->size, file) == input->size &&
                 fclose(file) == 0);
    input->size = 0;
    return path;
}

static void check_warning(void *user, const char *text) {
    (void)user;
    FUZZ_REQUIRE(strlen(text) > 0);
}

void fuzz_read_recording(const char *path) {
    enum { BLOCK_SAMPLES = 512, MAX_BLOCKS = 1000 };
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    options.on_warning = check_warning;
    hfv_error error = {0};
    hfv_source *source = hfv_source_open(path, &options, &error);
    hfv_read_status status = source ? HFV_READ_OK : HFV_READ_FAILED;
    for (int i = 0; status == HFV_READ_OK && i < MAX_BLOCKS; i++) {
        float samples[2 * BLOCK_SAMPLES];
        hfv_block block;
        status = hfv_source_read(source, samples, BLOCK_SAMPLES, &block, &error);
        FUZZ_REQUIRE(isfinite(source->info.rate_hz) && source->info.rate_hz > 0);
        if (status != HFV_READ_OK) break;
        FUZZ_REQUIRE(block.count > 0 && block.count <= BLOCK_SAMPLES);
        fuzz_check_speech(NULL, samples, block.count * (source->info.iq ? 2 : 1));
    }
    FUZZ_REQUIRE(status != HFV_READ_FAILED || *error.text);
    hfv_source_close(source);
}

void fuzz_check_speech(void *user, const float *speech, size_t count) {
    (void)user;
    bool finite = true;
    for (size_t i = 0; i < count; i++) finite &= isfinite(speech[i]) != 0;
    FUZZ_REQUIRE(finite);
}

void fuzz_run_command(const char *first, ...) {
    char *words[32];
    int count = 0;
    va_list rest;
    va_start(rest, first);
    for (const char *word = first; word && count < (int)HFV_COUNT(words);
         word = va_arg(rest, const char *))
        words[count++] = (char *)word;
    va_end(rest);
    const hfv_exit_status status = hfv_run_command_line(count, words);
    FUZZ_REQUIRE(status <= 3);
}
