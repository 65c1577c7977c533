/* An option is one row of a table: its name, its help, and how its text becomes a struct's field.
 * Parsing, --help, the manual page and bash completion all read the same rows. */
#ifndef HFV_APPS_OPTIONS_OPTION_H
#define HFV_APPS_OPTIONS_OPTION_H

#include "radio/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct hfv_option hfv_option;

/* Stores `text` in `field`, or says what is wrong with it; the caller adds the option's name.
 * `text` is NULL for a switch, and otherwise outlives the command. */
typedef bool hfv_option_parser(const hfv_option *option, const char *text, void *field,
                               hfv_error *error);

struct hfv_option {
    const char *name;       /* Without its dashes. NULL ends a table. */
    const char *value_name; /* NULL for a switch. FILE and DIR complete as paths. */
    const char *help;       /* A phrase, with the default if there is one. */
    hfv_option_parser *parse;
    size_t offset;    /* Of the field in the group's struct. */
    double low, high; /* The range of a number, ends included. */
    /* The spellings of an enum's values in order, "" where one is not allowed, then NULL. With a
     * parser other than hfv_parse_choice(), only what bash offers. */
    const char *const *choices;
    char letter;  /* A short form such as -o, or 0. */
    bool repeats; /* May be given more than once. */
};

/* A table of options, and where the struct that it fills lies in a command's settings. */
typedef struct {
    const char *title; /* NULL continues the group before. */
    const hfv_option *options;
    size_t offset;
} hfv_option_group;

enum { HFV_MAX_LIST_VALUES = 1024 };

typedef struct {
    size_t count;
    double values[HFV_MAX_LIST_VALUES];
} hfv_number_list;

/* Each is named with the type of its field. */
hfv_option_parser hfv_parse_on;        /* bool */
hfv_option_parser hfv_parse_off;       /* bool */
hfv_option_parser hfv_parse_text;      /* const char *, not empty */
hfv_option_parser hfv_parse_int;       /* int */
hfv_option_parser hfv_parse_uint64;    /* uint64_t, over its whole range */
hfv_option_parser hfv_parse_number;    /* double */
hfv_option_parser hfv_parse_frequency; /* double; takes k and M */
hfv_option_parser hfv_parse_choice;    /* int, or an enum */
/* hfv_number_list: numbers and FROM:TO:STEP ranges, between commas. Each takes k and M. */
hfv_option_parser hfv_parse_number_list;
hfv_option_parser hfv_parse_int_list; /* The same, of whole numbers. */

/* Begins a row: {HFV_OPTION("snr", "DB", hfv_parse_number, settings, snr_db, "..."), .high = 90} */
#define HFV_OPTION(name_, value_name_, parser, type, field, help_)                                 \
    .name = (name_), .value_name = (value_name_), .help = (help_), .parse = (parser),              \
    .offset = offsetof(type, field)

/* For parsers of compound values. */

/* Reads a finite number, with k or M, from the start of `*text`, and moves past it. */
bool hfv_scan_number(const char **text, double *value);
/* Reads the whole of `text` as exactly `count` numbers with `separator` between them. */
bool hfv_scan_numbers(const char *text, char separator, double *values, size_t count);

#endif
