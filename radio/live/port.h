/* One direction of something that moves samples at its own pace, on its own thread. The program
 * meets it only at a ring, so a device that hangs cannot hang the program. */
#ifndef HFV_RADIO_LIVE_PORT_H
#define HFV_RADIO_LIVE_PORT_H

#include "radio/error.h"
#include "radio/live/ring.h"
#include "radio/options.h"

#include <pthread.h>

typedef struct hfv_port hfv_port;

typedef enum { HFV_PORT_TUNED, HFV_PORT_TUNING, HFV_PORT_TUNE_FAILED } hfv_port_tune_state;

/* A back end's own struct begins with this. */
struct hfv_port {
    const char *name;
    double rate_hz;
    bool iq;
    double center_hz; /* Of the IQ behind it, as it was opened; else NaN. */
    double latency_s; /* The longest that a sample spends in the device's own buffers. */
    bool may_pause;   /* A file or a pipe: standing still is no fault. */
    bool tunable;     /* It is the audio of an SDR, or of other IQ whose centre is known. */
    /* False if what was written could not be completed. */
    bool (*close)(hfv_port *port, hfv_error *error);
    hfv_ring ring;

    /* Set by the program. */
    atomic_bool started;   /* Output: until then a file is left as it was. */
    atomic_bool open;      /* Until then an input gives nothing, and an output plays silence. */
    atomic_bool expecting; /* Output: more is coming, so to run dry is an underrun. */

    /* Set by the device. */
    _Atomic uint64_t moved;  /* Samples so far, silence included. */
    _Atomic uint64_t missed; /* Input: lost since the ring filled up. */
    atomic_uint mishaps;     /* Overruns of an input, or underruns of an output. */
    atomic_bool ended;       /* Input: the ring holds the last of it. */
    atomic_bool failed;
    hfv_error failure;
    bool dry;

    /* The device's while the state is TUNING, and otherwise the program's. */
    _Atomic hfv_port_tune_state tune_state;
    double wanted_dial_hz;
    hfv_sideband wanted_sideband;
    hfv_error tune_failure;

    /* The watchdog's. */
    uint64_t last_moved;
    double checked_s, still_s;
};

/* `name` must outlive the port. NULL on failure. */
typedef hfv_port *hfv_port_opener(const char *name, bool output, double ring_s,
                                  const hfv_endpoint_options *options, hfv_error *error);

/* For the program. */

/* `*gap` counts the samples that were lost just before these. */
size_t hfv_port_read(hfv_port *port, float *samples, size_t capacity, uint64_t *gap);
double hfv_port_queued_s(const hfv_port *port);
/* About how much the device moves at a time. */
double hfv_port_draw_s(const hfv_port *port);
/* Call it often. False if the device failed or froze; it has less time if a rig is `keyed`. */
bool hfv_port_check(hfv_port *port, bool keyed, double now_s, hfv_error *error);
/* Asks for another dial, and does not wait. False if the port is not tunable, or is still tuning.
 */
bool hfv_port_tune(hfv_port *port, double dial_hz, hfv_sideband sideband, hfv_error *error);
/* How that went. After a failure, which sets `error`, the port is still on its old dial. An SDR
 * refuses while it transmits. */
hfv_port_tune_state hfv_port_tune_outcome(const hfv_port *port, hfv_error *error);
/* Gives up on a frozen device after a moment. Accepts NULL. */
bool hfv_port_close(hfv_port *port, hfv_error *error);

/* For the device. */

/* On a zeroed port. */
bool hfv_port_init(hfv_port *port, const char *name, double rate_hz, bool iq, double ring_s,
                   hfv_error *error);
/* NULL stands for silence. */
void hfv_port_capture(hfv_port *port, const float *samples, size_t count);
/* Always fills `samples`, with silence where there is nothing to play. */
void hfv_port_play(hfv_port *port, float *samples, size_t count);
void hfv_port_fail(hfv_port *port, const hfv_error *error);
/* False if the thread does not end soon; it is then left behind, with all that it uses. */
bool hfv_port_join(pthread_t thread);

#endif
