/* The table of endpoint drivers: how each is spelt, what it can do, and how it is opened. */
#ifndef HFV_RADIO_DRIVERS_H
#define HFV_RADIO_DRIVERS_H

#include "radio/live/port.h"
#include "radio/sink.h"
#include "radio/source.h"

typedef enum {
    HFV_ENDPOINT_FILE,
    HFV_ENDPOINT_STANDARD, /* "-" */
    HFV_ENDPOINT_AUDIO,
    HFV_ENDPOINT_SOAPY,
    HFV_ENDPOINT_NETWORK
} hfv_endpoint_kind;

typedef enum {
    HFV_CAN_LIVE = 1,     /* It always runs at its own pace. */
    HFV_CAN_IQ = 2,       /* It always carries IQ. */
    HFV_CAN_TUNE = 4,     /* It goes to --freq, and takes --gain and the like. */
    HFV_CAN_TRANSMIT = 8, /* What is written to it goes on the air. */
    HFV_CAN_FORMAT = 16   /* Though live, it takes --in-format. */
} hfv_ability;

/* The openers give NULL on failure. One that is NULL itself is made from `open_port`; without that
 * too, the endpoint does not work in that direction. */
typedef struct {
    const char *spelling; /* A prefix if it ends in a colon, and otherwise the whole name. */
    hfv_endpoint_kind kind;
    unsigned abilities;
    hfv_source_opener *open_source;
    hfv_sink *(*open_sink)(const char *name, const hfv_endpoint_options *options,
                           const hfv_sink_request *request, hfv_error *error);
    hfv_port_opener *open_port;
} hfv_endpoint_driver;

/* A name that no other driver claims is a file's. */
const hfv_endpoint_driver *hfv_endpoint_driver_of(const char *name);

#endif
