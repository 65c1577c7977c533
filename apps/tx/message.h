/* What `tx` sends: speech, or frames that are coded already. */
#ifndef HFV_APPS_TX_MESSAGE_H
#define HFV_APPS_TX_MESSAGE_H

#include "radio/frames/frame_file.h"

#include <hfvoice/transmitter.h>

typedef struct {
    const char *name;
    hfv_source *speech; /* One of these two is open. */
    hfv_frame_reader *frames;
    hfv_file_frame first_frame;
    hfv_mode stated_mode; /* By a comment in a frame file, as `rx` writes it; else AUTO. */
    int speech_rate_hz;   /* What the transmitter takes. */
    float gain;           /* For the speech; 0 stands for 1. */
    bool live;
} hfv_message;

bool hfv_message_is_frames(const char *name, const hfv_endpoint_options *options);
/* Close it even if this fails. */
bool hfv_message_open(hfv_message *message, const char *name, const hfv_endpoint_options *options,
                      hfv_error *error);
/* Sends one whole transmission, which Ctrl-C or `*give_up` ends early. Nothing at all is sent if
 * the input fails at once. */
bool hfv_message_send(hfv_message *message, hfv_tx *tx, bool denoise, const bool *give_up,
                      hfv_error *error);
void hfv_message_close(hfv_message *message);

#endif
