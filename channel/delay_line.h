/* Gives delayed, band-limited copies of a signal as complex samples: for audio, the analytic
 * signal, whose real part is the audio. Delays need not be whole samples, and the filter's own is
 * taken out. It works in fixed blocks, so what follows cannot depend on how the input was cut. */
#ifndef HFV_CHANNEL_DELAY_LINE_H
#define HFV_CHANNEL_DELAY_LINE_H

#include <hfvoice/channel.h>

#include <complex.h>

enum { HFV_CHANNEL_BLOCK = 256 };

/* Receives at most HFV_CHANNEL_BLOCK samples of each copy. */
typedef void hfv_copies_fn(void *user, const float complex *const *copies, size_t count);

typedef struct {
    double rate_hz;
    bool iq;
    double low_hz, high_hz; /* May be infinite. */
    size_t copy_count;      /* At least one. */
    double delays_ms[HFV_MAX_PATHS];
    hfv_copies_fn *on_copies;
    void *user;
} hfv_delay_line_config;

typedef struct hfv_delay_line hfv_delay_line;

hfv_delay_line *hfv_delay_line_create(const hfv_delay_line_config *config); /* NULL: no memory. */
/* One copy of the whole band, with no delay. */
hfv_delay_line *hfv_analytic_filter_create(double rate_hz, bool iq, hfv_copies_fn *on_copies,
                                           void *user);
void hfv_delay_line_push(hfv_delay_line *line, const float *samples, size_t count);
/* Gives out what is held, so that each copy is as long as the input, and starts afresh. */
void hfv_delay_line_finish(hfv_delay_line *line);
void hfv_delay_line_destroy(hfv_delay_line *line); /* Accepts NULL. */

#endif
