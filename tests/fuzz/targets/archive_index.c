/* An archive's index.csv, as anything may have left it. A row is added, found again and removed. */
#include "tests/fuzz/harness.h"

#include "apps/rx/archive/index.h"
#include "apps/rx/archive/page.h"
#include "apps/rx/record.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void require_cell_survives(const char *text) {
    static hfv_csv_row row;
    FILE *file = tmpfile();
    fputs("first,", file);
    hfv_csv_put_text(file, text);
    rewind(file);
    FUZZ_REQUIRE(hfv_csv_read(file, &row) && row.count == 2);
    FUZZ_REQUIRE(strcmp(hfv_csv_cell(&row, 1), text) == 0);
    FUZZ_REQUIRE(strlen(text) < 2 || !strchr("=+-@", row.cells[1][0]));
    fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static hfv_index index;
    char *text = fuzz_take_text(&(fuzz_input){data, size});
    require_cell_survives(text);
    text[strnlen(text, 50)] = 0;
    fuzz_take_file(&(fuzz_input){data, size}, "index.csv");
    index = (hfv_index){.folder = fuzz_folder(), .quota.limit_bytes = 0};
    cJSON *event =
        hfv_record_end_event(&(hfv_transmission_record){.heard.file = text, .saved_name = "added"});
    hfv_error error;
    FUZZ_REQUIRE(hfv_index_add(&index, event, &error));

    FUZZ_REQUIRE(hfv_table_open(&index.table, index.table_path.text, event, &error));
    FUZZ_REQUIRE(hfv_page_is_current(index.page_path.text, &index.table));
    bool found = false;
    for (off_t place = 0; hfv_table_read(&index.table, &place);)
        found = strcmp(hfv_table_cell(&index.table, "saved_as"), "added") == 0;
    FUZZ_REQUIRE(found);
    hfv_table_close(&index.table);

    FUZZ_REQUIRE(hfv_index_remove(&index, "added", &error));
    unlink(index.table_path.text);
    unlink(index.page_path.text);
    cJSON_Delete(event);
    free(text);
    return 0;
}
