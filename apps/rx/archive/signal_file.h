/* One transmission's own signal, with a margin, as the 8 kHz audio that an SSB receiver on its dial
 * would have given. The file carries its time and dial, so `rx` reads it back with no options. */
#ifndef HFV_APPS_RX_ARCHIVE_SIGNAL_FILE_H
#define HFV_APPS_RX_ARCHIVE_SIGNAL_FILE_H

#include "apps/report/transmission.h"
#include "apps/rx/archive/history.h"

typedef struct hfv_signal_file hfv_signal_file;

/* Times count from the first sample of `history`. `path` must outlive it. NULL on failure. */
hfv_signal_file *hfv_signal_file_open(const char *path, const hfv_history *history,
                                      const hfv_heard *heard, double start_s, hfv_error *error);
/* Takes the signal up to where the transmission has been heard so far, and also what would be lost
 * from the history once `coming` more samples are pushed. */
void hfv_signal_file_follow(hfv_signal_file *file, double end_s, size_t coming);
bool hfv_signal_file_finish(hfv_signal_file *file, double end_s, hfv_error *error);
/* One that was not finished leaves no trace. Accepts NULL. */
void hfv_signal_file_close(hfv_signal_file *file);

#endif
