/* A sweep's log, through sim merge to its tables and plots. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_take_file(&(fuzz_input){data, size}, "sweep.log");
    fuzz_run_command("sim", "merge", fuzz_folder(), "--json", "--out-dir", fuzz_folder(), NULL);
    return 0;
}
