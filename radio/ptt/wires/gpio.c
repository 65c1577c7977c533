/* A GPIO line, through the character device of Linux 5.10 and later. */
#include "radio/ptt/wires/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool drive(int descriptor, const hfv_ptt_method *method, bool high) {
    (void)method;
    struct gpio_v2_line_values values = {.bits = high, .mask = 1};
    return ioctl(descriptor, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0;
}

/* The switch closes to ground, against the line's pull-up. */
static bool sense(int descriptor, const hfv_ptt_method *method, bool *closed) {
    (void)method;
    struct gpio_v2_line_values values = {.mask = 1};
    if (ioctl(descriptor, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0) return false;
    *closed = !(values.bits & 1);
    return true;
}

static int open_line(const hfv_ptt_method *method, bool output, hfv_error *error) {
    /* An output's first level goes with the request, so that it never keys on the way. */
    const struct gpio_v2_line_config as_output = {
        .flags = GPIO_V2_LINE_FLAG_OUTPUT,
        .num_attrs = 1,
        .attrs = {
            {.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = method->options.invert},
             .mask = 1}}};
    const struct gpio_v2_line_config as_input = {.flags = GPIO_V2_LINE_FLAG_INPUT |
                                                          GPIO_V2_LINE_FLAG_BIAS_PULL_UP};
    struct gpio_v2_line_request request = {.offsets = {(__u32)method->pin},
                                           .consumer = "hfvoice",
                                           .config = output ? as_output : as_input,
                                           .num_lines = 1};
    const int chip =
        hfv_wire_open_device(method->device, O_RDWR, "are you in the group gpio?", error);
    if (chip < 0) return -1;
    if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) != 0)
        return hfv_wire_give_up(chip,
                                errno == EBUSY    ? "something else holds that line"
                                : errno == EINVAL ? "the chip has no such line; see gpioinfo"
                                                  : "it is not a GPIO chip",
                                error);
    close(chip);
    return request.fd;
}

const hfv_wire_driver hfv_gpio_wire = {.open = open_line, .drive = drive, .sense = sense};
