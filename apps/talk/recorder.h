/* Writes what a station hears to files that stay playable whatever happens. It runs on the
 * controls' thread, since a disk may stall. */
#ifndef HFV_APPS_TALK_RECORDER_H
#define HFV_APPS_TALK_RECORDER_H

#include "apps/talk/engine/board.h"
#include "radio/io/path.h"
#include "radio/live/ring.h"
#include "radio/options.h"
#include "radio/sink.h"

typedef struct {
    hfv_ring tap; /* Another thread writes to this. */
    double rate_hz;
    hfv_board *board; /* Is told if the file fails. */
    hfv_sink *sink;   /* NULL while it is not recording. */
    hfv_path path;
} hfv_recorder;

/* Free it even if this fails. */
bool hfv_recorder_init(hfv_recorder *recorder, double rate_hz, hfv_board *board, hfv_error *error);
/* Uses the options' `inputs`. The file appears once there is something to put in it. */
bool hfv_recorder_start(hfv_recorder *recorder, const char *path,
                        const hfv_endpoint_options *options, hfv_error *error);
/* The same, under a new name made of the time, in the working folder. */
bool hfv_recorder_start_new(hfv_recorder *recorder, const hfv_endpoint_options *options,
                            hfv_error *error);
/* Moves a file that an earlier run left at `path` to the first free name such as NAME.1.wav, and
 * the other of a SigMF pair with it. */
bool hfv_move_older_file_aside(const char *path, hfv_error *error);
/* Empties the tap into the file, if any, and into `on_samples`, which may be NULL. */
void hfv_recorder_run(hfv_recorder *recorder, hfv_samples_fn *on_samples, void *user);
void hfv_recorder_stop(hfv_recorder *recorder);
void hfv_recorder_free(hfv_recorder *recorder); /* Accepts a zeroed one. */

#endif
