#include "tests/support/adif.h"

const cJSON *test_adif_records(const char *path) {
    const test_result parsed = test_run_ok(
        "NODE_PATH='" HFV_SOURCE_DIR "/node_modules' node -e '"
        "const log = require(\"adif-parser-ts\").AdifParser.parseAdi(fs.readFileSync(0, \"utf8\"));"
        "if (log.header.programid !== \"hfvoice\") process.exit(1);"
        "for (const record of log.records ?? []) console.log(JSON.stringify(record));' <'%s'",
        path);
    return test_json_events(parsed.out, NULL);
}
