/* The recent spectra of the radio's audio, newest first. */
#ifndef HFV_APPS_TALK_SCREEN_WATERFALL_H
#define HFV_APPS_TALK_SCREEN_WATERFALL_H

#include <stddef.h>

#define HFV_WATERFALL_TOP_HZ 3500.0

typedef struct hfv_screen_waterfall hfv_screen_waterfall;

hfv_screen_waterfall *hfv_waterfall_create(double rate_hz); /* NULL without memory. */
/* An hfv_samples_fn, whose `user` is the waterfall. */
void hfv_waterfall_push(void *user, const float *samples, size_t count);
/* From 0 to 1: the brightness of column `column` of `columns`, `age` spectra ago. */
double hfv_waterfall_brightness(const hfv_screen_waterfall *waterfall, int age, int column,
                                int columns);
void hfv_waterfall_destroy(hfv_screen_waterfall *waterfall); /* Accepts NULL. */

#endif
