#include "apps/talk/engine/intake.h"

#include "dsp/maths.h"

enum { BLOCK = 1024 };

static void pass_on_silence(const hfv_intake *intake, uint64_t count) {
    static const float silence[BLOCK];
    for (size_t part; count; count -= part) {
        part = count < BLOCK ? (size_t)count : BLOCK;
        intake->on_samples(intake->user, silence, part);
    }
}

void hfv_intake_run(hfv_intake *intake, double most_s, double elapsed_s) {
    hfv_port *port = intake->port;
    const bool holds_the_last = port->ended;
    port->open = true;
    intake->quiet_s += elapsed_s;
    for (size_t taken = 0, count; (double)taken < most_s * port->rate_hz; taken += count) {
        float samples[BLOCK];
        uint64_t gap;
        count = hfv_port_read(port, samples, BLOCK, &gap);
        pass_on_silence(intake, gap);
        if (count == 0) {
            intake->ended = holds_the_last;
            return;
        }
        intake->quiet_s = 0;
        if (hfv_level_push(&intake->level, samples, count, port->rate_hz))
            hfv_board_tell(intake->board, HFV_EVENT_WARNING, "%s is clipping: turn its level down",
                           intake->role);
        intake->on_samples(intake->user, samples, count);
    }
}

bool hfv_tell_of_mishaps(hfv_board *board, const hfv_port *port, const char *what, unsigned *told) {
    const unsigned mishaps = port->mishaps, before = *told;
    *told = mishaps;
    const bool passed_power_of_two = (mishaps ^ before) > before;
    if (passed_power_of_two)
        hfv_board_tell(board, HFV_EVENT_WARNING, "%s: %s (%u so far)", port->name, what, mishaps);
    return mishaps != before;
}
