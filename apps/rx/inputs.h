/* The operands of `rx`, with each folder replaced by the recordings under it. */
#ifndef HFV_APPS_RX_INPUTS_H
#define HFV_APPS_RX_INPUTS_H

#include "radio/error.h"
#include "radio/options.h"

typedef struct {
    char **names;
    size_t count, capacity;
} hfv_rx_inputs;

/* Lists the options' inputs, each folder's in the order of their names. Hidden files, linked
 * folders and `out_dir`, which may be NULL, are left out. Release the list even if this fails. */
bool hfv_rx_inputs_list(hfv_rx_inputs *inputs, const hfv_endpoint_options *options,
                        const char *out_dir, hfv_error *error);
void hfv_rx_inputs_release(hfv_rx_inputs *inputs);

#endif
