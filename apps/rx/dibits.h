/* --dibits: what was on the tones, before any decoding. */
#ifndef HFV_APPS_RX_DIBITS_H
#define HFV_APPS_RX_DIBITS_H

#include <hfvoice/receiver.h>

/* A 64-bit number, three characters a tone, and the line's end. */
enum { HFV_DIBIT_LINE_BYTES = 20 + 3 * HFV_TONES + 2 };

extern const char hfv_dibits_heading[];

void hfv_dibit_line(const hfv_rx_diagnostics *frame, const hfv_phase_map *map,
                    char line[HFV_DIBIT_LINE_BYTES]);

#endif
