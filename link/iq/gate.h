/* Stands between the monitor of one channel in IQ and the user's callbacks. It holds a transmission
 * back until it can be judged, then numbers it and says where on the band it is. */
#ifndef HFV_LINK_IQ_GATE_H
#define HFV_LINK_IQ_GATE_H

#include <hfvoice/receiver.h>

typedef struct {
    hfv_sideband sideband;
    double dial_offset_hz;
    double zero_hz; /* The monitor's offset for a signal that is exactly on that dial. */
    bool mirrored;  /* The monitor hears that sideband upside down. */
} hfv_placement;

/* It sees each transmission as the monitor has it. */
typedef struct {
    /* Asked once. False hides the transmission. */
    bool (*admit)(void *owner, const hfv_transmission *heard, hfv_placement *placement);
    hfv_transmission_fn *on_end; /* Of a hidden one too. May be NULL. */
    void *owner;
} hfv_gatekeeper;

typedef enum { HFV_GATE_WAITING, HFV_GATE_OPEN, HFV_GATE_SHUT } hfv_gate_state;

enum { HFV_GATE_MEMORY = 16 };

typedef struct {
    hfv_rx_config config;
    unsigned *last_id;
    hfv_gatekeeper keeper;

    hfv_gate_state state;
    unsigned id, resumes;
    struct {
        unsigned heard, given;
    } ids[HFV_GATE_MEMORY]; /* Of the latest that were let through. */
    unsigned admitted;
    hfv_placement placement;
} hfv_gate;

/* Gives the config to create the monitor with. Gates that share `last_id` share the numbering. */
hfv_rx_config hfv_gate_init(hfv_gate *gate, const hfv_rx_config *config, unsigned *last_id,
                            hfv_gatekeeper keeper);

#endif
