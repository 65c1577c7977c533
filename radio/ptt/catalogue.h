/* What there is to key or tune by. Nothing is opened, since opening a port may key a rig. */
#ifndef HFV_RADIO_PTT_CATALOGUE_H
#define HFV_RADIO_PTT_CATALOGUE_H

#include "radio/error.h"

#include <stddef.h>

/* The texts are valid during the callback only. */
typedef void hfv_device_path_fn(void *user, const char *path);
typedef void hfv_rig_model_fn(void *user, int model, const char *name);

/* Each gives how many there were. */
size_t hfv_serial_ports_list(hfv_device_path_fn *on_path, void *user); /* Those on USB. */
size_t hfv_cm108_list(hfv_device_path_fn *on_path, void *user);
size_t hfv_gpio_chips_list(hfv_device_path_fn *on_path, void *user);

/* Hamlib's rigs, each named as "Icom IC-7300", in no order. For the main thread only. */
bool hfv_rig_models_list(hfv_rig_model_fn *on_model, void *user, hfv_error *error);

#endif
