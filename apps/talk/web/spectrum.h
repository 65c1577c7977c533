/* The rows of the page's waterfall. */
#ifndef HFV_APPS_TALK_WEB_SPECTRUM_H
#define HFV_APPS_TALK_WEB_SPECTRUM_H

#include <stddef.h>
#include <stdint.h>

#define HFV_WEB_SPECTRUM_TOP_HZ 3500.0
enum { HFV_WEB_SPECTRUM_BINS = 448, HFV_WEB_SPECTRA_A_SECOND = 25 };

/* A byte for each bin from 0 Hz up, in half decibels. A full-scale tone is 255. */
typedef void hfv_web_row_fn(void *user, const uint8_t row[HFV_WEB_SPECTRUM_BINS]);

typedef struct hfv_web_spectrum hfv_web_spectrum;

/* NULL without memory. */
hfv_web_spectrum *hfv_web_spectrum_create(double rate_hz, hfv_web_row_fn *on_row, void *user);
void hfv_web_spectrum_push(hfv_web_spectrum *spectrum, const float *samples, size_t count);
void hfv_web_spectrum_destroy(hfv_web_spectrum *spectrum); /* Accepts NULL. */

#endif
