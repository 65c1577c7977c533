/* The file in which an archive remembers earlier runs. */
#include "tests/fuzz/harness.h"

#include "apps/rx/archive/ledger.h"
#include "apps/rx/archive/names.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_take_file(&(fuzz_input){data, size}, HFV_LEDGER_NAME);
    const uint64_t added = 0xFEDCBA9876543210;
    hfv_ledger ledger;
    FUZZ_REQUIRE(hfv_ledger_open(&ledger, path, &(hfv_error){0}));
    FUZZ_REQUIRE(hfv_ledger_write(&ledger, HFV_LEDGER_DONE, added, "1"));
    FILE *file = fopen(path, "r");
    FUZZ_REQUIRE(hfv_ledger_load(&ledger, file));
    fclose(file);
    FUZZ_REQUIRE(hfv_ledger_find(&ledger, HFV_LEDGER_DONE, added));
    for (size_t i = 0; i < ledger.count; i++) {
        const hfv_ledger_line *line = &ledger.lines[i];
        FUZZ_REQUIRE(hfv_ledger_find(&ledger, line->step, line->fingerprint));
        hfv_path part;
        if (hfv_archive_path(&part, "folder", line->text, HFV_PART_SPEECH))
            FUZZ_REQUIRE(strrchr(part.text, '/') == part.text + strlen("folder"));
    }
    hfv_ledger_close(&ledger);
    return 0;
}
