/* An open SDR, and the changeover between its two directions. One thread may receive while another
 * transmits. */
#ifndef HFV_RADIO_SDR_TRANSCEIVER_H
#define HFV_RADIO_SDR_TRANSCEIVER_H

#include "radio/sdr/device.h"
#include "radio/sdr/guard.h"

#include <pthread.h>

typedef struct {
    hfv_sdr_device device;
    hfv_sdr_side rx, tx;
    bool half_duplex; /* Both directions are in use, and share one oscillator. */
    hfv_sdr_guard guard;

    pthread_mutex_t control; /* Held to start, stop or tune, and taken before `reading`. */
    pthread_mutex_t reading; /* Held over each read, so that its stream is not stopped under it. */
    atomic_bool receiving, transmitting;
    atomic_bool mistuned; /* It would not go back to its dial, so it may not start again. */
} hfv_transceiver;

/* Close it even on failure. */
bool hfv_transceiver_open(hfv_transceiver *radio, const char *name, bool receive, bool transmit,
                          const hfv_endpoint_options *options, hfv_error *error);
void hfv_transceiver_close(hfv_transceiver *radio);

bool hfv_transceiver_is_deaf(const hfv_transceiver *radio);
/* Does nothing while it is receiving already, or deaf. */
bool hfv_transceiver_start_receiving(hfv_transceiver *radio, hfv_error *error);
/* As hfv_sdr_stream_read(), but 0 while it is not receiving. */
int hfv_transceiver_read(hfv_transceiver *radio, float *pairs, size_t capacity, double *time_ns);
void hfv_transceiver_stop_receiving(hfv_transceiver *radio);

/* Stop it even after a failure. Neither does anything twice. */
bool hfv_transceiver_start_transmitting(hfv_transceiver *radio, hfv_error *error);
bool hfv_transceiver_stop_transmitting(hfv_transceiver *radio, hfv_error *error);

/* Refused where it would move a transmission. It stops receiving, which drops old samples. */
bool hfv_transceiver_tune(hfv_transceiver *radio, hfv_sdr_side *side, double dial_hz,
                          hfv_error *error);

#endif
