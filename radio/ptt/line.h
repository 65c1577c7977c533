/* The wire or the command that keys a rig. Its calls block, so they belong in the guard. */
#ifndef HFV_RADIO_PTT_LINE_H
#define HFV_RADIO_PTT_LINE_H

#include "radio/ptt/method.h"

typedef enum {
    HFV_LINE_SET,
    HFV_LINE_REFUSED, /* The rig answered, and is as it was. */
    HFV_LINE_UNKNOWN  /* There was no answer: it may or may not have obeyed. */
} hfv_line_result;

typedef struct hfv_ptt_line hfv_ptt_line;

/* A back end's own struct begins with this. Errors give the bare cause. */
struct hfv_ptt_line {
    hfv_line_result (*set)(hfv_ptt_line *line, bool keyed, hfv_error *error);
    void (*close)(hfv_ptt_line *line);
};

/* All give NULL on failure. `method` must outlive the line. */
hfv_ptt_line *hfv_serial_line_open(const hfv_ptt_method *method, hfv_error *error);
hfv_ptt_line *hfv_hamlib_line_open(const hfv_ptt_method *method, hfv_error *error);

static inline hfv_ptt_line *hfv_ptt_line_open(const hfv_ptt_method *method, hfv_error *error) {
    return (method->model ? hfv_hamlib_line_open : hfv_serial_line_open)(method, error);
}

#endif
