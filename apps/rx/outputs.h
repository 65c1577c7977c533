/* The files of speech, frames, soft values and dibits that records are written to. */
#ifndef HFV_APPS_RX_OUTPUTS_H
#define HFV_APPS_RX_OUTPUTS_H

#include "apps/rx/record.h"
#include "apps/rx/speech_output.h"
#include "radio/frames/frame_file.h"

typedef struct {
    const char *speech, *frames, *soft, *dibits; /* Each may be NULL. */
    bool live; /* They are to grow as they are written, and stay. */
} hfv_rx_output_paths;

typedef struct {
    hfv_rx_speech_output speech; /* Zeroed without one. */
    hfv_frame_writer *frames;
    hfv_output_file *soft, *dibits;
    bool live;
    bool failed;
    hfv_record_kind failed_on;
} hfv_rx_outputs;

/* Close the outputs even if this fails. */
bool hfv_rx_outputs_open(hfv_rx_outputs *outputs, const hfv_rx_output_paths *paths,
                         const hfv_endpoint_options *options, hfv_error *error);
/* Passes over a record that it has no file for. On failure, finishing says why. */
bool hfv_rx_outputs_write(hfv_rx_outputs *outputs, const hfv_record *record);
bool hfv_rx_outputs_finish(hfv_rx_outputs *outputs, hfv_error *error);
void hfv_rx_outputs_close(hfv_rx_outputs *outputs);

#endif
