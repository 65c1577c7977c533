/* SDRangel's header. Under this name a wrong checksum is only a warning, so the rest is reached. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_read_recording(fuzz_take_file(&(fuzz_input){data, size}, "a.sdriq"));
    return 0;
}
