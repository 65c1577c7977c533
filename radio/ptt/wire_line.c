/* Keys by a wire: a serial port's, a sound chip's or a GPIO line. */
#include "radio/ptt/line.h"
#include "radio/ptt/wires/wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    hfv_ptt_line line;
    const hfv_ptt_method *method;
    const hfv_wire_driver *driver;
    int descriptor;
} wire_line;

static bool drive(const wire_line *wire, bool keyed, hfv_error *error) {
    const bool high = keyed != wire->method->options.invert;
    return wire->driver->drive(wire->descriptor, wire->method, high) ||
           hfv_fail(error, "%s", strerror(errno));
}

/* A USB lead that was pulled and plugged back in is a new device under the old name. */
static bool go_idle(hfv_ptt_line *line, hfv_error *error) {
    wire_line *wire = (wire_line *)line;
    if (wire->descriptor >= 0 && drive(wire, false, error)) return true;
    if (wire->descriptor >= 0) close(wire->descriptor);
    wire->descriptor = wire->driver->open(wire->method, true, error);
    return wire->descriptor >= 0;
}

static hfv_line_result set(hfv_ptt_line *line, bool keyed, hfv_error *error) {
    const bool done = keyed ? drive((wire_line *)line, true, error) : go_idle(line, error);
    return done ? HFV_LINE_SET : HFV_LINE_FAILED;
}

static void close_line(hfv_ptt_line *line) {
    const wire_line *wire = (wire_line *)line;
    if (wire->descriptor >= 0) close(wire->descriptor);
    free(line);
}

hfv_ptt_line *hfv_wire_line_open(const hfv_ptt_method *method, hfv_error *error) {
    wire_line *wire = malloc(sizeof *wire);
    if (!wire) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *wire = (wire_line){.line = {.prepare = go_idle, .set = set, .close = close_line},
                        .method = method,
                        .driver = hfv_wire_driver_for(method->kind),
                        .descriptor = -1};
    if (go_idle(&wire->line, error)) return &wire->line;
    free(wire);
    return NULL;
}
