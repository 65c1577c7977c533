/* A recording known by its content: WAV and RF64, with their kiwi, auxi and rcvr chunks. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_read_recording(fuzz_take_file(&(fuzz_input){data, size}, "20250314T183000Z_6712000.wav"));
    return 0;
}
