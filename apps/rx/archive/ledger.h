/* What --resume needs to know of earlier runs: which recordings were read to their end, and which
 * transmissions were saved whole. It is the archive's hidden file `.decoded`, a line for each step:
 *
 *     begun RECORDING NAME     whole TRANSMISSION NAME     dropped 0 NAME     done RECORDING COUNT
 *     cut PIECE NAME
 *
 * RECORDING, TRANSMISSION and PIECE are fingerprints. `cut` says that the input ended while the
 * receiver still followed it. Live sources leave no lines. */
#ifndef HFV_APPS_RX_ARCHIVE_LEDGER_H
#define HFV_APPS_RX_ARCHIVE_LEDGER_H

#include "apps/rx/record.h"

#include <stdio.h>

#define HFV_LEDGER_NAME ".decoded"

typedef enum {
    HFV_LEDGER_BEGUN,
    HFV_LEDGER_WHOLE,
    HFV_LEDGER_DROPPED,
    HFV_LEDGER_CUT,
    HFV_LEDGER_DONE
} hfv_ledger_step;

typedef struct {
    hfv_ledger_step step;
    uint64_t fingerprint;
    char *text;
} hfv_ledger_line;

typedef struct {
    int file;
    /* Read before this run, and then not changed. A BEGUN or CUT line is kept only if nothing later
     * became of its name. */
    hfv_ledger_line *lines;
    size_t count;
} hfv_ledger;

/* Of files as they are now, by their true paths, and of the options that say how to read them. */
uint64_t hfv_recording_fingerprint(const char *const *paths, size_t count,
                                   const hfv_endpoint_options *options);
/* The same for a transmission that is heard again in a recording that has grown. */
uint64_t hfv_transmission_fingerprint(const hfv_heard *heard);
/* Of a transmission as it began, and of the input up to some moment in it, by its `energy`. A
 * recording that has grown gives that again, and another under the same name does not. */
uint64_t hfv_piece_fingerprint(const hfv_heard *begun, double energy);

/* Close it even if this fails. */
bool hfv_ledger_open(hfv_ledger *ledger, const char *path, hfv_error *error);
/* Passes over lines that it cannot read. False without memory. */
bool hfv_ledger_load(hfv_ledger *ledger, FILE *file);
/* The text of such a line among those loaded, or NULL. */
const char *hfv_ledger_find(const hfv_ledger *ledger, hfv_ledger_step step, uint64_t fingerprint);
/* Any thread may write. False, with errno set, if it could not. */
bool hfv_ledger_write(const hfv_ledger *ledger, hfv_ledger_step step, uint64_t fingerprint,
                      const char *text);
void hfv_ledger_close(hfv_ledger *ledger);

#endif
