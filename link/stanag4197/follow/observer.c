#include "link/stanag4197/follow/observer.h"

#include "dsp/maths.h"

#include <string.h>

static const double least_snr = 0.01;

static void set_message(hfv_transmission *transmission, int control, const uint8_t *mi) {
    transmission->has_mi = true;
    transmission->control = control;
    memcpy(transmission->mi, mi, sizeof transmission->mi);
    hfv_call_from_mi(transmission->mi, transmission->call);
}

void hfv_describe_sender(hfv_transmission *transmission, const hfv_preamble *preamble) {
    if (preamble->has_message)
        set_message(transmission, preamble->message.control, preamble->message.mi);
}

void hfv_inherit_sender(hfv_transmission *transmission, const hfv_transmission *earlier) {
    if (earlier->has_mi) set_message(transmission, earlier->control, earlier->mi);
    transmission->resumes = earlier->id;
}

void hfv_observer_start(hfv_observer *observer, const hfv_progress *progress, const hfv_lock *lock,
                        const hfv_preamble *preamble) {
    const double first_frame = lock->sync.start + hfv_voice_shape.samples;
    const double share = lock->prefix.signal_share;
    hfv_transmission *transmission = &observer->delivery->transmission;
    *transmission = (hfv_transmission){
        .start_s = hfv_sample_time_s(progress, preamble ? preamble->start : first_frame),
        .end_s = hfv_sample_time_s(progress, first_frame),
        .preamble = preamble != NULL,

        .snr_db = hfv_power_to_db(share / (1 - share))};
    observer->modem_frames = 0;
    observer->signal = observer->noise = observer->offsets_hz = observer->offset_count = 0;
    if (preamble) hfv_describe_sender(transmission, preamble);
}

void hfv_observer_take_reading(hfv_observer *observer, const hfv_lock *lock) {
    hfv_transmission *transmission = &observer->delivery->transmission;
    transmission->phase_map = lock->phase_map;
    transmission->reading = lock->reading;
    hfv_reading_name_map(&transmission->reading, &lock->phase_map);
}

void hfv_observer_take_lock(hfv_observer *observer, const hfv_lock *lock, int64_t first) {
    observer->observed = first;
    hfv_transmission *transmission = &observer->delivery->transmission;
    hfv_observer_take_reading(observer, lock);
    transmission->inverted = lock->sync.inverted;
    transmission->offset_hz = (lock->sync.inverted ? -1 : 1) * lock->sync.offset_hz;
    transmission->clock_ppm = 1e6 * lock->clock_error.value;
}

static double snr_db(double signal, double noise) {
    return hfv_power_to_db(fmax(signal / (noise + HFV_SILENT_POWER), least_snr));
}

static void diagnose(const hfv_observer *observer, const hfv_progress *progress, int64_t frame,
                     double offset_hz) {
    const hfv_frame_facts *facts = hfv_demodulator_facts(progress->demod, frame);
    hfv_rx_diagnostics view = {.number = observer->modem_frames,
                               .time_s = hfv_sample_time_s(progress, facts->start),
                               .snr_db = snr_db(facts->signal, facts->noise),
                               .offset_hz = offset_hz,
                               .tones = HFV_TONES};
    hfv_frame_detail detail;
    hfv_demodulator_detail(progress->demod, frame, &detail);
    hfv_demodulator_log_ratios(progress->demod, frame, view.log_ratios);
    memcpy(view.dibit_log_ratios, detail.log_ratios, sizeof detail.log_ratios);
    for (int tone = 0; tone < HFV_TONES; tone++) {
        view.tone_snr_db[tone] = (float)snr_db(detail.snr[tone], 1);
        view.phase_change[tone][0] = crealf(detail.change[tone]);
        view.phase_change[tone][1] = cimagf(detail.change[tone]);
    }
    hfv_delivery_diagnose(observer->delivery, &view);
}

static void take_frame(hfv_observer *observer, const hfv_progress *progress, int64_t frame) {
    const hfv_frame_facts *facts = hfv_demodulator_facts(progress->demod, frame);
    hfv_transmission *transmission = &observer->delivery->transmission;
    const double offset_hz = transmission->inverted ? -facts->offset_hz : facts->offset_hz;
    observer->modem_frames += (uint64_t)(frame - observer->observed);
    observer->observed = frame + 1;
    transmission->end_s = hfv_sample_time_s(progress, facts->start + hfv_voice_shape.samples);
    if (facts->noise > 0) {
        observer->signal += facts->signal;
        observer->noise += facts->noise;
        observer->offsets_hz += offset_hz;
        transmission->offset_hz = observer->offsets_hz / ++observer->offset_count;
        transmission->snr_db = snr_db(observer->signal, observer->noise);
        transmission->clock_ppm = 1e6 * facts->clock_error;
    }
    if (observer->diagnoses) diagnose(observer, progress, frame, offset_hz);
    observer->modem_frames++;
}

void hfv_observer_run(hfv_observer *observer, const hfv_progress *progress) {
    for (int64_t frame = hfv_later(observer->observed, hfv_oldest_frame(progress));
         frame < hfv_ready_end(progress); frame++)
        take_frame(observer, progress, frame);
}

void hfv_observer_cut_short(hfv_observer *observer, double limit_s) {
    hfv_transmission *transmission = &observer->delivery->transmission;
    transmission->end_s = hfv_clamp(limit_s, transmission->start_s, transmission->end_s);
}
