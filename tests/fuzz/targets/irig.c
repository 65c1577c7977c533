/* A telemetry stream, through irig extract. The first bytes choose its layout and sizes. */
#include "tests/fuzz/harness.h"

#include <limits.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const layouts[] = {"packed", "16le", "16be"};
    fuzz_input input = {data, size};
    char word_bits[8], frame_words[8], out[PATH_MAX];
    const char *layout = layouts[fuzz_take_byte(&input) % 3];
    snprintf(word_bits, sizeof word_bits, "%d", fuzz_take_byte(&input));
    snprintf(frame_words, sizeof frame_words, "%d", fuzz_take_byte(&input));
    snprintf(out, sizeof out, "%s/out.wav", fuzz_folder());
    fuzz_run_command("irig", "extract", "--frame-rate", "1000", "--sync", "FAF320", "--words",
                     "1,3", "--layout", layout, "--word-bits", word_bits, "--frame-words",
                     frame_words, fuzz_take_file(&input, "a.pcm"), out, NULL);
    return 0;
}
