/* SigMF metadata. The same bytes serve as its samples. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_take_file(&(fuzz_input){data, size}, "a.sigmf-data");
    fuzz_read_recording(fuzz_take_file(&(fuzz_input){data, size}, "a.sigmf-meta"));
    return 0;
}
