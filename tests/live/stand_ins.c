#include "tests/live/stand_ins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void test_enter_stand_ins(void) {
    test_enter_live();
    setenv("SOAPY_SDR_PLUGIN_PATH", HFV_RTLSDR_MODULE ":" HFV_HACKRF_MODULE, true);
    setenv("LD_LIBRARY_PATH", HFV_BUILD_DIR "/tests/stand_ins", true);
}

void test_make_air(void) {
    test_run_ok("sox $SPEECH short.wav trim 0 1.6 && hfvoice tx short.wav --call N0CALL "
                "--out-format cf32 --out-rate 25k air.cf32 "
                "&& truncate -s %.0f air.cf32",
                TEST_AIR_PERIOD_S * 25000 * 8);
}

static const cJSON *find_call(const test_process *process, const char *event, int seen) {
    const char *text = test_file_exists(process->out) ? test_file_contents(process->out, NULL) : "";
    if (!*text || text[strlen(text) - 1] != '\n') return NULL;
    const cJSON *each;
    cJSON_ArrayForEach(each, test_json_events(text, event)) {
        const char *call = cJSON_GetStringValue(cJSON_GetObjectItem(each, "call"));
        if (call && strcmp(call, "N0CALL") == 0 && seen-- == 0) return each;
    }
    return NULL;
}

const cJSON *test_await_call(const test_process *process, const char *event, int seen) {
    const cJSON *found;
    TEST_AWAIT((found = find_call(process, event, seen)), "no %s after %d: %s%s", event, seen,
               test_file_contents(process->out, NULL), test_file_contents(process->err, NULL));
    return found;
}

double test_air_utc_error_s(const cJSON *event) {
    return remainder(hfv_utc_parse(test_json_text(event, "utc")), TEST_AIR_PERIOD_S);
}
