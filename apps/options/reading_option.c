#include "apps/options/reading_option.h"

#include "apps/options/suggestion.h"

#include <hfvoice/reading.h>

#include <ctype.h>
#include <string.h>

static const char ours[] = "standard", separators[] = ", \t";

static bool refuse_unknown(const char *name, hfv_error *error) {
    hfv_suggestion suggestion = {.typed = name};
    hfv_suggestion_consider(&suggestion, ours);
    for (size_t i = 0; hfv_reading_name_at(i); i++)
        hfv_suggestion_consider(&suggestion, hfv_reading_name_at(i));
    hfv_fail_usage(error,
                   "'%s' is not a reading: give names that rx reports and docs/readings.md lists, "
                   "such as golay-parity-last,rotation-reversed",
                   name);
    return hfv_suggestion_offer(&suggestion, "", error);
}

static bool add(hfv_reading *reading, const char *name, hfv_error *error) {
    const hfv_status status = strcmp(name, ours) == 0 ? HFV_OK : hfv_reading_add(reading, name);
    if (status == HFV_ERR_ARGUMENT) return refuse_unknown(name, error);
    if (status == HFV_OK) return true;
    char earlier[HFV_READING_TEXT_SIZE];
    hfv_reading_text(reading, earlier);
    return hfv_fail_usage(error, "%s cannot go with %s: two of them read the same point", name,
                          earlier);
}

bool hfv_parse_reading(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    hfv_reading reading = {0};
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        char name[48] = "";
        const size_t length = strcspn(text, separators);
        for (size_t i = 0; i < length && i < sizeof name - 1; i++)
            name[i] = (char)tolower((unsigned char)text[i]);
        if (!add(&reading, name, error)) return false;
        text += length;
    }
    *(hfv_reading *)field = reading;
    return true;
}
