#include "apps/plot/axis.h"

#include "dsp/maths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double slack = 1e-9; /* Keeps a tick that rounding puts just outside the range. */

hfv_axis hfv_axis_empty(const char *label, bool log) {
    return (hfv_axis){.label = label, .low = INFINITY, .high = -INFINITY, .log = log};
}

void hfv_axis_include(hfv_axis *axis, double value) {
    if (!isfinite(value) || (axis->log && value <= 0)) return;
    axis->low = fmin(axis->low, value);
    axis->high = fmax(axis->high, value);
}

/* The least of 1, 2 or 5 times a power of ten that is at least `step`. */
static double round_step(double step) {
    const double decade = pow(10, floor(log10(step))), leading = step / decade - slack;
    return decade * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

void hfv_axis_round(hfv_axis *axis) {
    if (axis->low > axis->high) axis->low = axis->high = axis->log ? 1 : 0;
    if (axis->log) {
        axis->low = pow(10, floor(log10(axis->low) + slack));
        axis->high = pow(10, ceil(log10(axis->high) - slack));
        if (axis->low >= axis->high) axis->low = axis->high / 10;
        return;
    }
    if (axis->low == axis->high) {
        const double margin = fmax(1, fabs(axis->low) / 1000);
        axis->low -= margin;
        axis->high += margin;
    }
    const double step = round_step((axis->high - axis->low) / 10);
    axis->low = step * floor(axis->low / step + slack);
    axis->high = step * ceil(axis->high / step - slack);
}

double hfv_axis_fraction(const hfv_axis *axis, double value) {
    return axis->log ? log(value / axis->low) / log(axis->high / axis->low)
                     : (value - axis->low) / (axis->high - axis->low);
}

static size_t linear_ticks(const hfv_axis *axis, double wanted, hfv_tick *ticks) {
    const double step = round_step((axis->high - axis->low) / wanted);
    const double first = ceil(axis->low / step - slack);
    const int decimals = (int)hfv_clamp(-floor(log10(step) + slack), 0, 12);
    size_t count = 0;
    for (; count < HFV_MAX_TICKS; count++) {
        const double value = (first + (double)count) * step;
        if (value > axis->high + step * slack) break;
        ticks[count].value = value;
        snprintf(ticks[count].text, sizeof ticks[count].text, "%s%.*f", value < 0 ? "−" : "",
                 decimals, fabs(value));
    }
    return count;
}

static void write_power_of_ten(int exponent, hfv_tick *tick) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    const int size = abs(exponent);
    if (exponent == 0 || exponent == 1)
        snprintf(tick->text, sizeof tick->text, "%s", exponent ? "10" : "1");
    else
        snprintf(tick->text, sizeof tick->text, "10%s%s%s%s", exponent < 0 ? "⁻" : "",
                 size >= 100 ? raised[size / 100 % 10] : "",
                 size >= 10 ? raised[size / 10 % 10] : "", raised[size % 10]);
}

static size_t log_ticks(const hfv_axis *axis, double wanted, hfv_tick *ticks) {
    const int first = (int)floor(log10(axis->low)), last = (int)ceil(log10(axis->high));
    const int stride = (int)ceil(fmax(1, (last - first) / (1.5 * wanted)));
    size_t count = 0;
    for (int exponent = first; exponent <= last; exponent++) {
        if (exponent % stride != 0) continue;
        for (int leading = 1; leading <= (stride == 1 ? 9 : 1) && count < HFV_MAX_TICKS;
             leading++) {
            const double value = leading * pow(10, exponent);
            if (value < axis->low * (1 - slack) || value > axis->high * (1 + slack)) continue;
            ticks[count] = (hfv_tick){.value = value};
            if (leading == 1) write_power_of_ten(exponent, &ticks[count]);
            count++;
        }
    }
    return count;
}

size_t hfv_axis_ticks(const hfv_axis *axis, double wanted, hfv_tick ticks[HFV_MAX_TICKS]) {
    const double span = axis->high - axis->low;
    if (!isfinite(span) || span <= 0 || (axis->log && axis->low <= 0)) return 0;
    if (axis->log) return log_ticks(axis, fmax(wanted, 2), ticks);
    const size_t count = linear_ticks(axis, fmax(wanted, 2), ticks);
    return count > 1 ? count : linear_ticks(axis, 5, ticks); /* One number gives no scale. */
}
