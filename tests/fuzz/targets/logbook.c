/* talk's log, through its listing and its ADIF; and the same text as an order. */
#include "tests/fuzz/harness.h"

#include "apps/talk/lines.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_take_file(&(fuzz_input){data, size}, "logbook.jsonl");
    fuzz_run_command("log", "--logbook", path, NULL);
    fuzz_run_command("log", "--logbook", path, "--heard", "--adif", "-", NULL);
    char *line = fuzz_take_text(&(fuzz_input){data, size});
    hfv_order order;
    hfv_error error = {0};
    FUZZ_REQUIRE(hfv_order_parse(line, &order, &error) || *error.text);
    free(line);
    return 0;
}
