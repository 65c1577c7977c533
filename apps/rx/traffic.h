/* Follows the transmissions of one recording through the receiver's callbacks. Those that overlap
 * are passed on one after another, and each is saved on its own for --out-dir. */
#ifndef HFV_APPS_RX_TRAFFIC_H
#define HFV_APPS_RX_TRAFFIC_H

#include "apps/plot/recording_page.h"
#include "apps/rx/advice.h"
#include "apps/rx/archive/history.h"
#include "apps/rx/origin.h"

typedef struct hfv_open_transmission hfv_open_transmission;

typedef struct {
    const hfv_rx_settings *settings;
    hfv_rx_origin origin;
    hfv_source_info source;  /* As it was when the receiver started. */
    double receiver_start_s; /* From the first sample read. */
    hfv_input_level level;   /* These two began with the receiver. */
    hfv_history history;     /* Zeroed unless signals are kept. */
    hfv_sequencer *lanes;    /* One for each transmission. */
    hfv_open_transmission *open;
    hfv_plot_log *plot; /* NULL unless something is to be drawn. */
    hfv_rx_tally tally;
    bool input_ended; /* So whatever ends now may be cut short. */
    bool warned_of_overdrive;
    bool failed;
    hfv_error failure;
} hfv_traffic;

/* Release it even if this fails. */
bool hfv_traffic_init(hfv_traffic *traffic, const hfv_rx_settings *settings,
                      const hfv_rx_origin *origin, hfv_error *error);
/* Sets the callbacks of a new receiver: only those that are needed, as each costs time. False
 * without memory. */
bool hfv_traffic_attach(hfv_traffic *traffic, hfv_rx_config *config, const hfv_source_info *source,
                        double start_s);
/* Takes the samples just before the receiver does. */
void hfv_traffic_take_samples(hfv_traffic *traffic, const float *samples, size_t count);
/* False if something could not be kept. */
bool hfv_traffic_check(hfv_traffic *traffic, hfv_error *error);
void hfv_traffic_release(hfv_traffic *traffic);

#endif
