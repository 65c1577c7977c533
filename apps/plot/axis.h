/* The scale along one side of a plot, and its ticks. */
#ifndef HFV_APPS_PLOT_AXIS_H
#define HFV_APPS_PLOT_AXIS_H

#include <stdbool.h>
#include <stddef.h>

enum { HFV_MAX_TICKS = 128 };

typedef struct {
    const char *label; /* May be NULL. */
    double low, high;  /* `low` is the lesser, and above zero if `log`. */
    bool log;
    bool no_numbers; /* For an axis that a neighbouring panel explains. */
} hfv_axis;

typedef struct {
    double value;
    char text[32]; /* Empty for a minor tick. */
} hfv_tick;

/* An axis whose range is empty until values are included. */
hfv_axis hfv_axis_empty(const char *label, bool log);
/* Widens the range. Ignores what cannot be shown: NaN, infinity, and zero on a log axis. */
void hfv_axis_include(hfv_axis *axis, double value);
/* Widens the range to round numbers. An empty range, or one of a single value, gets some width. */
void hfv_axis_round(hfv_axis *axis);

/* 0 at `low` and 1 at `high`. Not finite for what cannot be shown. */
double hfv_axis_fraction(const hfv_axis *axis, double value);
/* Gives the count of ticks, about `wanted` or fewer of them with text. */
size_t hfv_axis_ticks(const hfv_axis *axis, double wanted, hfv_tick ticks[HFV_MAX_TICKS]);

#endif
