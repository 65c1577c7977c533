/* STANAG 4197 as a waveform: modes 2400 and 800, and opaque payloads. */
#ifndef HFV_LINK_STANAG4197_STANAG4197_H
#define HFV_LINK_STANAG4197_STANAG4197_H

#include "link/stanag4197/chain_layout.h"
#include "link/waveform.h"
#include "modem/stanag4197/format.h"
#include "modem/stanag4197/frame_layout.h"

extern const hfv_waveform hfv_stanag4197;
extern const hfv_waveform_transmitter hfv_stanag4197_transmitter;
extern const hfv_waveform_receiver hfv_stanag4197_receiver;
bool hfv_stanag4197_textbook(const hfv_textbook_request *request);

#endif
