/* The one progress bar, on standard error. It shows only on a terminal, and only once the work has
 * lasted long enough to be worth it. Any thread may advance it. */
#ifndef HFV_APPS_REPORT_PROGRESS_H
#define HFV_APPS_REPORT_PROGRESS_H

/* `total` is in any unit. `label` is kept, not copied. */
void hfv_progress_begin(const char *label, double total);
void hfv_progress_advance(double amount);
void hfv_progress_end(void);
/* Makes way for a line of text. The next advance draws the bar again. */
void hfv_progress_erase(void);

#endif
