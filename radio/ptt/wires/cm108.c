/* A pin of a C-Media CM108 sound chip or one like it, set through its hidraw device. */
#include "radio/ptt/wires/wire.h"

#include <fcntl.h>
#include <linux/hidraw.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { C_MEDIA = 0x0d8c, SOLID_STATE_SYSTEM = 0x0c76, PID_CODES = 0x1209, AIOC = 0x7388 };

bool hfv_is_cm108(unsigned long vendor, unsigned long product) {
    return vendor == C_MEDIA || vendor == SOLID_STATE_SYSTEM ||
           (vendor == PID_CODES && product == AIOC);
}

static bool drive(int descriptor, const hfv_ptt_method *method, bool high) {
    const uint8_t bit = (uint8_t)(1 << (method->pin - 1));
    /* The report's number; 0 to address the pins; their levels; those that are outputs; spare. */
    const uint8_t report[] = {0, 0, high ? bit : 0, bit, 0};
    return write(descriptor, report, sizeof report) == (ssize_t)sizeof report;
}

static int open_card(const hfv_ptt_method *method, bool output, hfv_error *error) {
    (void)output;
    const int descriptor = hfv_wire_open_device(
        method->device, O_RDWR, "a udev rule must give your group this hidraw device", error);
    struct hidraw_devinfo info = {0};
    if (descriptor < 0) return -1;
    if (ioctl(descriptor, HIDIOCGRAWINFO, &info) != 0)
        return hfv_wire_give_up(descriptor, "it is not a hidraw device", error);
    /* hidraw numbers change between boots, and this one may now be a keyboard. */
    const unsigned vendor = (uint16_t)info.vendor, product = (uint16_t)info.product;
    if (!hfv_is_cm108(vendor, product)) {
        hfv_fail(error, "it is USB device %04x:%04x, not a CM108 sound card", vendor, product);
        close(descriptor);
        return -1;
    }
    if (drive(descriptor, method, method->options.invert)) return descriptor;
    return hfv_wire_give_up(descriptor, "its pin cannot be set", error);
}

const hfv_wire_driver hfv_cm108_wire = {.open = open_card, .drive = drive};
