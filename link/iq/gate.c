#include "link/iq/gate.h"

#include "link/modes.h"

static double placed_offset_hz(const hfv_placement *placement, double offset_hz) {
    return placement->mirrored ? placement->zero_hz - offset_hz : offset_hz - placement->zero_hz;
}

static hfv_transmission placed(const hfv_gate *gate, const hfv_transmission *heard) {
    hfv_transmission transmission = *heard;
    transmission.id = gate->id;
    transmission.resumes = gate->resumes;
    transmission.sideband = gate->placement.sideband;
    transmission.dial_offset_hz = gate->placement.dial_offset_hz;
    transmission.offset_hz = placed_offset_hz(&gate->placement, heard->offset_hz);
    transmission.inverted = heard->inverted != gate->placement.mirrored;
    return transmission;
}

static void number(hfv_gate *gate, const hfv_transmission *heard) {
    gate->id = ++*gate->last_id;
    gate->resumes = 0;
    for (int i = 0; i < HFV_GATE_MEMORY; i++)
        if (gate->ids[i].heard == heard->resumes) gate->resumes = gate->ids[i].given;
    const unsigned place = gate->admitted++ % HFV_GATE_MEMORY;
    gate->ids[place].heard = heard->id;
    gate->ids[place].given = gate->id;
}

static void judge(hfv_gate *gate, const hfv_transmission *heard) {
    const bool admitted = gate->keeper.admit(gate->keeper.owner, heard, &gate->placement);
    gate->state = admitted ? HFV_GATE_OPEN : HFV_GATE_SHUT;
    if (!admitted) return;
    number(gate, heard);
    hfv_transmission transmission = placed(gate, heard);
    transmission.frames = transmission.lost = transmission.doubtful = 0;
    if (gate->config.on_start) gate->config.on_start(gate->config.user, &transmission);
}

static bool passes(hfv_gate *gate, const hfv_transmission *heard, hfv_transmission *transmission) {
    if (gate->state == HFV_GATE_WAITING) judge(gate, heard);
    *transmission = placed(gate, heard);
    return gate->state == HFV_GATE_OPEN;
}

/* Where its preamble was not decoded, a lock may still move by whole tones until its first frame.
 */
static void on_start(void *user, const hfv_transmission *heard) {
    hfv_gate *gate = user;
    gate->state = HFV_GATE_WAITING;
    if (heard->has_mi || hfv_waveform_of(heard->mode)->preamble_s == 0) judge(gate, heard);
}

static void on_frame(void *user, const hfv_transmission *heard, const hfv_rx_frame *frame) {
    hfv_gate *gate = user;
    hfv_transmission transmission;
    if (passes(gate, heard, &transmission) && gate->config.on_frame)
        gate->config.on_frame(gate->config.user, &transmission, frame);
}

static void on_speech(void *user, const hfv_transmission *heard, const float *speech,
                      size_t count) {
    hfv_gate *gate = user;
    hfv_transmission transmission;
    if (passes(gate, heard, &transmission))
        gate->config.on_speech(gate->config.user, &transmission, speech, count);
}

static void on_diagnostics(void *user, const hfv_transmission *heard,
                           const hfv_rx_diagnostics *diagnostics) {
    hfv_gate *gate = user;
    hfv_transmission transmission;
    if (!passes(gate, heard, &transmission)) return;
    hfv_rx_diagnostics view = *diagnostics;
    view.offset_hz = placed_offset_hz(&gate->placement, view.offset_hz);
    gate->config.on_diagnostics(gate->config.user, &transmission, &view);
}

static void on_end(void *user, const hfv_transmission *heard) {
    hfv_gate *gate = user;
    hfv_transmission transmission;
    if (passes(gate, heard, &transmission) && gate->config.on_end)
        gate->config.on_end(gate->config.user, &transmission);
    if (gate->keeper.on_end) gate->keeper.on_end(gate->keeper.owner, heard);
}

hfv_rx_config hfv_gate_init(hfv_gate *gate, const hfv_rx_config *config, unsigned *last_id,
                            hfv_gatekeeper keeper) {
    *gate = (hfv_gate){.config = *config, .last_id = last_id, .keeper = keeper};
    hfv_rx_config gated = *config;
    gated.on_start = on_start;
    gated.on_frame = on_frame;
    gated.on_speech = config->on_speech ? on_speech : NULL;
    gated.on_diagnostics = config->on_diagnostics ? on_diagnostics : NULL;
    gated.on_end = on_end;
    gated.user = gate;
    return gated;
}
