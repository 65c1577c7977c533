#include "apps/options/option.h"

#include "apps/options/suggestion.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool hfv_scan_number(const char **text, double *value) {
    /* strtod() would also take spaces, hexadecimal, "inf" and "nan". */
    const size_t plain = strspn(*text, "+-.0123456789eE");
    char *end;
    *value = strtod(*text, &end);
    if (end == *text || end > *text + plain) return false;
    const int exponent = *end == 'k' || *end == 'K' ? 3 : *end == 'M' ? 6 : 0;
    if (exponent) {
        /* Rounded, so that 7.177M is exactly 7177000. */
        *value = round(*value * pow(10, exponent + 6)) / 1e6;
        end++;
    }
    *text = end;
    return isfinite(*value);
}

bool hfv_scan_numbers(const char *text, char separator, double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && *text++ != separator) return false;
        if (!hfv_scan_number(&text, &values[i])) return false;
    }
    return *text == '\0';
}

static bool check_range(const hfv_option *option, double value, hfv_error *error) {
    if (value >= option->low && value <= option->high) return true;
    return hfv_fail_usage(error, "%.12g is out of range: it must be from %.12g to %.12g", value,
                          option->low, option->high);
}

static bool check_whole(double value, hfv_error *error) {
    return value == floor(value) || hfv_fail_usage(error, "%.12g is not a whole number", value);
}

bool hfv_parse_on(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option, (void)text, (void)error;
    *(bool *)field = true;
    return true;
}

bool hfv_parse_off(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option, (void)text, (void)error;
    *(bool *)field = false;
    return true;
}

bool hfv_parse_text(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    if (!*text) return hfv_fail_usage(error, "%s is empty", option->value_name);
    *(const char **)field = text;
    return true;
}

/* As a dial shows it: "14.236 MHz". A bare m is not taken, since 40m is a band. */
static bool scan_with_unit(const char *text, double *hz) {
    static const char *const units[][2] = {{"Hz", ""}, {"kHz", "k"}, {"MHz", "M"}};
    const size_t digits = strspn(text, "+-.0123456789");
    const char *unit = text + digits + strspn(text + digits, " ");
    char number[64];
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (strcasecmp(unit, units[i][0]) == 0 &&
            snprintf(number, sizeof number, "%.*s%s", (int)digits, text, units[i][1]) <
                (int)sizeof number)
            return hfv_scan_numbers(number, 0, hz, 1);
    return false;
}

bool hfv_parse_frequency(const hfv_option *option, const char *text, void *field,
                         hfv_error *error) {
    if (!hfv_scan_numbers(text, 0, field, 1) && !scan_with_unit(text, field))
        return hfv_fail_usage(error, "'%s' is not a number such as 8000, 48k or 7.177M", text);
    return check_range(option, *(double *)field, error);
}

bool hfv_parse_number(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    if (!hfv_scan_numbers(text, 0, field, 1))
        return hfv_fail_usage(error, "'%s' is not a number", text);
    return check_range(option, *(double *)field, error);
}

bool hfv_parse_int(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    double value = 0;
    if (!hfv_parse_number(option, text, &value, error) || !check_whole(value, error)) return false;
    *(int *)field = (int)value;
    return true;
}

bool hfv_parse_uint64(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    char *end;
    errno = 0;
    *(uint64_t *)field = strtoull(text, &end, 10);
    if (isdigit((unsigned char)*text) && !*end && errno == 0) return true;
    return hfv_fail_usage(error, "'%s' is not a whole number from 0 to 2^64 - 1", text);
}

bool hfv_parse_choice(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    char names[512] = "";
    hfv_suggestion suggestion = {.typed = text};
    for (int value = 0; option->choices[value]; value++) {
        const char *name = option->choices[value];
        if (!*name) continue;
        if (strcasecmp(name, text) == 0) {
            memcpy(field, &value, sizeof value);
            return true;
        }
        hfv_suggestion_consider(&suggestion, name);
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", name);
    }
    hfv_fail_usage(error, "'%s' is not one of %s", text, names);
    return hfv_suggestion_offer(&suggestion, "", error);
}

static bool append_range(const hfv_option *option, double from, double to, double step,
                         hfv_number_list *list, hfv_error *error) {
    const double rounding_allowance = 1e-9;
    const double steps = floor((to - from) / step + rounding_allowance);
    if (step == 0 || steps < 0)
        return hfv_fail_usage(error, "steps of %.12g do not lead from %.12g to %.12g", step, from,
                              to);
    if (steps >= (double)(HFV_MAX_LIST_VALUES - list->count))
        return hfv_fail_usage(error, "a list may hold at most %d values", HFV_MAX_LIST_VALUES);
    for (int i = 0; i <= (int)steps; i++) {
        /* Rounded, so that 0:1:0.1 holds the same 0.3 as a list that spells it out. */
        const double value = i ? round((from + i * step) * 1e9) / 1e9 + 0.0 : from;
        if (!check_range(option, value, error)) return false;
        list->values[list->count++] = value;
    }
    return true;
}

/* Reads N or FROM:TO:STEP, up to a comma or the end. */
static bool scan_list_item(const char **text, double *from, double *to, double *step) {
    if (!hfv_scan_number(text, from)) return false;
    *to = *from;
    *step = 1;
    if (**text == ':') {
        ++*text;
        if (!hfv_scan_number(text, to) || *(*text)++ != ':' || !hfv_scan_number(text, step))
            return false;
    }
    return **text == ',' || **text == '\0';
}

bool hfv_parse_number_list(const hfv_option *option, const char *text, void *field,
                           hfv_error *error) {
    hfv_number_list *list = field;
    list->count = 0;
    const char *rest = text;
    do {
        double from, to, step;
        if (!scan_list_item(&rest, &from, &to, &step))
            return hfv_fail_usage(error,
                                  "'%s' is not a number; a sweep also takes a list such as 1,2,5 "
                                  "or a range FROM:TO:STEP",
                                  text);
        if (!append_range(option, from, to, step, list, error)) return false;
    } while (*rest++ == ',');
    return true;
}

bool hfv_parse_int_list(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    if (!hfv_parse_number_list(option, text, field, error)) return false;
    const hfv_number_list *list = field;
    for (size_t i = 0; i < list->count; i++)
        if (!check_whole(list->values[i], error)) return false;
    return true;
}
