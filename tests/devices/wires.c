/* Preloaded, this stands in for the kernel's drivers of single wires, in the working folder.
 *
 * A pseudo-terminal gets modem lines. RTS and DTR start high, as Linux leaves them on opening a
 * port. Any file serves as a GPIO chip of 28 lines, a hidraw device or an input device. Each change
 * of an output is added to the file `wires`. The switch, on CTS, any GPIO input and the right Ctrl
 * key, is closed while the file `switch` has content, and unplugged while it is missing. */
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/hidraw.h>
#include <linux/input.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { GPIO_LINES = 28 };

static int modem_lines = TIOCM_RTS | TIOCM_DTR;
static int gpio_line, gpio_level = -1;

static int fail(int number) {
    errno = number;
    return -1;
}

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...) {
    const int log = open("wires", O_WRONLY | O_CREAT | O_APPEND, 0600);
    va_list arguments;
    va_start(arguments, format);
    vdprintf(log, format, arguments);
    va_end(arguments);
    close(log);
}

static int set_modem_lines(int wanted) {
    if (wanted != modem_lines)
        note("rts=%d dtr=%d\n", !!(wanted & TIOCM_RTS), !!(wanted & TIOCM_DTR));
    modem_lines = wanted;
    return 0;
}

static int set_gpio(int level) {
    if (level != gpio_level) note("gpio%d=%d\n", gpio_line, level);
    gpio_level = level;
    return 0;
}

static int request_gpio(int chip, struct gpio_v2_line_request *request) {
    if (request->offsets[0] >= GPIO_LINES) return fail(EINVAL);
    request->fd = dup(chip);
    if (!(request->config.flags & GPIO_V2_LINE_FLAG_OUTPUT)) return 0;
    gpio_line = (int)request->offsets[0];
    return set_gpio((int)(request->config.attrs[0].attr.values & 1));
}

/* What is written to the device then gathers in the file. */
static int describe_hidraw(int device, struct hidraw_devinfo *info) {
    const char *vendor = getenv("HIDRAW_VENDOR");
    *info = (struct hidraw_devinfo){.vendor = (short)strtol(vendor ? vendor : "0d8c", NULL, 16)};
    return fcntl(device, F_SETFL, O_APPEND);
}

static int read_switch(unsigned long request, void *value) {
    struct stat status;
    if (stat("switch", &status) != 0) return fail(ENODEV);
    const bool closed = status.st_size > 0;
    if (request == TIOCMGET)
        *(int *)value = modem_lines | (closed ? TIOCM_CTS : 0);
    else if (request == GPIO_V2_LINE_GET_VALUES_IOCTL)
        ((struct gpio_v2_line_values *)value)->bits = !closed;
    else
        ((unsigned char *)value)[KEY_RIGHTCTRL / 8] = (unsigned char)(closed << KEY_RIGHTCTRL % 8);
    return 0;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved. */
int ioctl(int descriptor, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    void *value = va_arg(arguments, void *);
    va_end(arguments);
    const bool asks_keys = (request & ~(unsigned long)IOCSIZE_MASK) == EVIOCGKEY(0);
    if (request == TIOCMBIS && isatty(descriptor))
        return set_modem_lines(modem_lines | *(int *)value);
    if (request == TIOCMBIC && isatty(descriptor))
        return set_modem_lines(modem_lines & ~*(int *)value);
    if (request == GPIO_V2_GET_LINE_IOCTL) return request_gpio(descriptor, value);
    if (request == GPIO_V2_LINE_SET_VALUES_IOCTL)
        return set_gpio((int)(((struct gpio_v2_line_values *)value)->bits & 1));
    if (request == HIDIOCGRAWINFO) return describe_hidraw(descriptor, value);
    if ((request == TIOCMGET && isatty(descriptor)) || request == GPIO_V2_LINE_GET_VALUES_IOCTL ||
        asks_keys)
        return read_switch(request, value);
    return (int)syscall(SYS_ioctl, descriptor, request, value);
}
