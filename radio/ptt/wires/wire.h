/* One bit of hardware: an output that keys a rig, or an input from the operator's switch. */
#ifndef HFV_RADIO_PTT_WIRES_WIRE_H
#define HFV_RADIO_PTT_WIRES_WIRE_H

#include "radio/ptt/method.h"

/* But for `open`, they leave the cause of a failure in errno. */
typedef struct {
    /* Gives a descriptor, or -1. An output is left idle. */
    int (*open)(const hfv_ptt_method *method, bool output, hfv_error *error);
    bool (*drive)(int descriptor, const hfv_ptt_method *method, bool high);
    bool (*sense)(int descriptor, const hfv_ptt_method *method, bool *closed);
} hfv_wire_driver;

extern const hfv_wire_driver hfv_serial_wire, hfv_cm108_wire, hfv_gpio_wire, hfv_evdev_wire;

const hfv_wire_driver *hfv_wire_driver_for(hfv_ptt_kind kind);
/* By its USB ids: a CM108, or a chip that sets its pins in the same way. */
bool hfv_is_cm108(unsigned long vendor, unsigned long product);

/* For the drivers. `remedy` is offered if permission is denied. */
int hfv_wire_open_device(const char *path, int flags, const char *remedy, hfv_error *error);
/* Closes the descriptor, and gives -1 with `what` and errno's text as the error. */
int hfv_wire_give_up(int descriptor, const char *what, hfv_error *error);

#endif
