/* The wire or the command that keys a rig. Its calls block, so they belong in the guard. */
#ifndef HFV_RADIO_PTT_LINE_H
#define HFV_RADIO_PTT_LINE_H

#include "radio/ptt/method.h"

/* After either failure the rig may have obeyed: an Icom does so though its echo was garbled. */
typedef enum {
    HFV_LINE_SET,
    HFV_LINE_FAILED,
    HFV_LINE_PENDING /* The order waits unanswered on a connection, and may yet be carried out. */
} hfv_line_result;

typedef struct hfv_ptt_line hfv_ptt_line;
typedef struct hfv_hamlib_rig hfv_hamlib_rig;

/* A back end's own struct begins with this. Errors give the bare cause. */
struct hfv_ptt_line {
    /* Readies it for a key order, and gives none. */
    bool (*prepare)(hfv_ptt_line *line, hfv_error *error);
    hfv_line_result (*set)(hfv_ptt_line *line, bool keyed, hfv_error *error);
    void (*close)(hfv_ptt_line *line);
    hfv_hamlib_rig *rig; /* NULL for a wire. */
};

/* All give NULL on failure. `method` must outlive the line. */
hfv_ptt_line *hfv_wire_line_open(const hfv_ptt_method *method, hfv_error *error);
hfv_ptt_line *hfv_hamlib_line_open(const hfv_ptt_method *method, hfv_error *error);

static inline hfv_ptt_line *hfv_ptt_line_open(const hfv_ptt_method *method, hfv_error *error) {
    return (method->model ? hfv_hamlib_line_open : hfv_wire_line_open)(method, error);
}

#endif
