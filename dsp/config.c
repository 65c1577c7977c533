#include "dsp/config.h"

#include <string.h>

void hfv_config_fill(void *config, size_t size, const void *defaults, size_t defaults_size) {
    if (!config || size < sizeof size) return;
    memset(config, 0, size);
    memcpy(config, defaults, size < defaults_size ? size : defaults_size);
    memcpy(config, &size, sizeof size);
}

bool hfv_config_overlay(void *full, size_t full_size, const void *config) {
    if (!config) return false;
    size_t size;
    memcpy(&size, config, sizeof size);
    if (size <= sizeof size || size > full_size) return false;
    memcpy(full, config, size);
    memcpy(full, &full_size, sizeof full_size);
    return true;
}
