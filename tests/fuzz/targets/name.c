/* Short text from outside, as a file's name, a time and a call sign. */
#include "tests/fuzz/harness.h"

#include "apps/report/safe_text.h"
#include "radio/formats/names.h"
#include "radio/io/utc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void check_time(double utc_s) {
    if (isnan(utc_s)) return;
    char text[HFV_UTC_TEXT_SIZE];
    hfv_utc_format(utc_s, text);
    const double again_s = hfv_utc_parse(text); /* NaN if an offset took it out of range. */
    FUZZ_REQUIRE(isfinite(utc_s) && !(fabs(again_s - utc_s) > 0.001));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = fuzz_take_text(&(fuzz_input){data, size});
    const hfv_name_facts facts = hfv_name_facts_of(text);
    FUZZ_REQUIRE(!isinf(facts.frequency_hz) && !isinf(facts.rate_hz));
    check_time(facts.utc_s);
    check_time(hfv_utc_parse(text));

    uint8_t mi[HFV_MI_BYTES];
    char call[HFV_CALL_LENGTH + 1];
    if (hfv_call_to_mi(text, mi) == HFV_OK)
        FUZZ_REQUIRE(hfv_call_from_mi(mi, call) && strncasecmp(call, text, strlen(call)) == 0);

    char *shown = hfv_text_for_terminal(text), *valid = hfv_text_as_utf8(text);
    char *twice = hfv_text_as_utf8(valid);
    FUZZ_REQUIRE(!strpbrk(shown, "\033\r\n\a") && strcmp(valid, twice) == 0);
    free(twice);
    free(valid);
    free(shown);
    free(text);
    return 0;
}
