/* The dial of a live source: --scan moves it, on an SDR or through --rig, and --rig also follows
 * the rig's own knob. It stands between the source and the receiver. */
#ifndef HFV_APPS_RX_SCAN_H
#define HFV_APPS_RX_SCAN_H

#include "apps/rx/reception.h"

typedef struct {
    const hfv_rx_settings *settings;
    const hfv_outlet *outlet;
    size_t stop;                       /* Its place in the list. */
    double heard_s, leave_s;           /* By the samples heard at this stop. */
    unsigned transmissions;            /* As of the last block. */
    bool refused[HFV_MAX_LIST_VALUES]; /* The user has been told. */
    double rig_dial_hz;                /* What the receiver was started on. */
    hfv_sideband rig_sideband;
    double unsettled_s; /* Of the rig's audio that may still be from the last dial. */
    uint64_t dropped;
} hfv_scan;

/* Takes the rig, if there is one, to the first dial. An SDR is opened on it, as --freq. */
bool hfv_scan_begin(hfv_scan *scan, const hfv_rx_settings *settings, const hfv_outlet *outlet,
                    hfv_error *error);
/* The source's info, with the rig's dial and sideband. */
hfv_source_info hfv_scan_place(const hfv_scan *scan, const hfv_source *source);
/* Before the receiver has a block: empties it while the rig moves, and marks where it has moved. */
void hfv_scan_admit(hfv_scan *scan, const hfv_source *source, hfv_block *block);
/* After the receiver has had it: moves on if it is time. */
void hfv_scan_advance(hfv_scan *scan, hfv_source *source, const hfv_block *block,
                      const hfv_rx_tally *tally);

#endif
