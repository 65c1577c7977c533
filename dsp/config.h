/* Public config structs lead with their size, so that a program built against an older, shorter
 * struct keeps working. */
#ifndef HFV_DSP_CONFIG_H
#define HFV_DSP_CONFIG_H

#include <stdbool.h>
#include <stddef.h>

/* Fills the caller's struct of `size` bytes from `defaults`, and records that size in it. */
void hfv_config_fill(void *config, size_t size, const void *defaults, size_t defaults_size);

/* Lays the caller's struct over `full`, which holds the defaults. False if it is NULL, was never
 * initialised, or comes from a later release. */
bool hfv_config_overlay(void *full, size_t full_size, const void *config);

#endif
