/* Prints the tables of docs/codecs.md: each limit of MIL-STD-188-113 and what is measured. */
#include "tests/support/converter_limits.h"

#include <math.h>
#include <stdio.h>

/* Readings further out than this come from an output of exact zeros, or as good as. */
static const double faintest_db = 120;

static void print_allowed(test_range allowed) {
    if (isinf(allowed.low) && isinf(allowed.high))
        printf("figure missing");
    else if (isinf(allowed.low))
        printf("≤ %g", allowed.high);
    else if (isinf(allowed.high))
        printf("≥ %g", allowed.low);
    else
        printf("%g to %g", allowed.low, allowed.high);
}

static double rounded(double reading) {
    return round(10 * reading) / 10 + 0.0; /* Adding zero drops the sign of -0. */
}

/* Against a limit with one side, only the worst reading matters. */
static void print_measured(const test_limit *limit) {
    const double low = rounded(limit->measured.low), high = rounded(limit->measured.high);
    const double worst = isinf(limit->allowed.low) ? high : low;
    if (fabs(worst) > faintest_db)
        printf("no output");
    else if (!isinf(limit->allowed.low) != !isinf(limit->allowed.high) || low == high)
        printf("%.1f", worst);
    else
        printf("%.1f to %.1f", low, high);
}

static bool print_table(const char *title, test_limits limits) {
    bool all_hold = true;
    printf("### %s\n\n| Paragraph | Quantity | Limit | Measured |\n|---|---|---|---|\n", title);
    for (const test_limit *limit = limits.rows; limit < limits.rows + limits.count; limit++) {
        printf("| %s | %s (%s) | ", limit->paragraph, limit->quantity, limit->unit);
        print_allowed(limit->allowed);
        printf(" | ");
        print_measured(limit);
        printf("%s |\n", test_limit_holds(limit) ? "" : " **fails**");
        all_hold &= test_limit_holds(limit);
    }
    printf("\n");
    return all_hold;
}

int main(void) {
    bool all_hold = print_table("PCM", test_pcm_limits());
    all_hold &= print_table("CVSD at 16 kbit/s", test_cvsd_limits(16000));
    all_hold &= print_table("CVSD at 32 kbit/s", test_cvsd_limits(32000));
    return all_hold ? 0 : 1;
}
