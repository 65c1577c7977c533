/* A SigMF archive, which is a tar file. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_read_recording(fuzz_take_file(&(fuzz_input){data, size}, "a.sigmf"));
    return 0;
}
