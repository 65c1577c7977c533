#include "link/stanag4197/follow/data_frames.h"

#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

enum {
    TONES = HFV_PREAMBLE_TONES,
    BINS = HFV_PREAMBLE_FFT / HFV_DECIMATION,
    LONGEST_FADE_FRAMES = 300, /* 4 s */
    /* The next station's preamble looks like more data until it has been read. */
    HELD_BACK_FRAMES = HFV_PREAMBLE_FRAMES + 16,
    KEPT_FRAMES = 512,
    CENTRING_INTERVAL = 4
};

/* The same test of presence as for voice frames, on the cyclic prefix alone. */
static const float deepest_cusum = -16, gone_cusum = -10, most_evidence = 3;
static const float prefix_frames = 40, tuning_gain = 0.02f;

typedef struct {
    double start, offset_hz;
    float signal, noise;
    bool proven; /* The signal lasts at least to here. */
    float complex changes[TONES];
} data_frame;

struct hfv_data_frames {
    const hfv_baseband *baseband;
    hfv_delivery *delivery;
    hfv_fft *fft;
    hfv_fft_window window;
    double first_sample_s, end;
    float cusum;
    int64_t read, confirmed, given;
    double signal, noise, offsets_hz; /* Sums over those given. */
    float complex before[BINS];
    data_frame frames[KEPT_FRAMES];
};

hfv_data_frames *hfv_data_frames_create(const hfv_baseband *baseband, hfv_delivery *delivery) {
    hfv_data_frames *data = calloc(1, sizeof *data);
    if (!data) return NULL;
    data->baseband = baseband;
    data->delivery = delivery;
    data->fft = hfv_fft_create(BINS, HFV_FFT_FORWARD);
    if (data->fft) return data;
    free(data);
    return NULL;
}

void hfv_data_frames_destroy(hfv_data_frames *data) {
    if (!data) return;
    hfv_fft_destroy(data->fft);
    free(data);
}

void hfv_data_frames_start(hfv_data_frames *data, const hfv_lock *lock, double first_sample_s) {
    hfv_fft_window_start(&data->window, data->fft, &lock->prefix, lock->sync);
    data->window.clock_error = lock->clock_error.value;
    hfv_fft_window_read(&data->window, data->baseband);
    hfv_fft_window_tones(&data->window, data->before);
    hfv_fft_window_advance(&data->window);
    data->first_sample_s = first_sample_s;
    data->end = data->window.sync.start;
    data->cusum = 0;
    data->read = data->confirmed = data->given = 0;
    data->signal = data->noise = data->offsets_hz = 0;
}

static void read_frame(hfv_data_frames *data) {
    hfv_fft_window *window = &data->window;
    float complex bins[BINS];
    hfv_fft_window_read(window, data->baseband);
    hfv_fft_window_tones(window, bins);
    const hfv_prefix_match match = hfv_prefix_correlate(&window->prefix, window->span);
    const float evidence = hfv_prefix_evidence(&window->prefix, match, 0);
    data->cusum = hfv_clampf(data->cusum + hfv_minf(evidence, most_evidence), deepest_cusum, 0);

    data_frame *frame = &data->frames[data->read++ % KEPT_FRAMES];
    *frame = (data_frame){.start = window->sync.start,
                          .offset_hz = (window->sync.inverted ? -1 : 1) * window->sync.offset_hz,
                          .signal = crealf(match.inside),
                          .noise = match.power - crealf(match.inside),
                          .proven = data->cusum == 0 && evidence > most_evidence};
    const int first = BINS / 2 + hfv_preamble_shape.first_bin;
    const float power = hfv_energy(bins + first, TONES) / TONES + HFV_SILENT_POWER;
    for (int tone = 0; tone < TONES; tone++)
        frame->changes[tone] = bins[first + tone] * conjf(data->before[first + tone]) / power;
    memcpy(data->before, bins, sizeof bins);

    if (frame->proven) {
        data->confirmed = data->read;
        hfv_prefix_learn(&window->prefix, window->span, 1, prefix_frames);
        window->sync.offset_hz +=
            tuning_gain * cargf(match.inside) / HFV_TAU * hfv_bin_hz(&hfv_preamble_shape);
    }
    hfv_fft_window_advance(window);
    if (data->read % CENTRING_INTERVAL == 0) hfv_fft_window_centre(window);
}

static double snr_db(double signal, double noise) {
    const double least = 0.01;
    return hfv_power_to_db(fmax(signal / (noise + HFV_SILENT_POWER), least));
}

static void give_frame(hfv_data_frames *data) {
    const data_frame *frame = &data->frames[data->given % KEPT_FRAMES];
    hfv_rx_diagnostics view = {.number = (uint64_t)data->given++,
                               .time_s = data->first_sample_s + frame->start / HFV_BASEBAND_RATE_HZ,
                               .snr_db = snr_db(frame->signal, frame->noise),
                               .offset_hz = frame->offset_hz,
                               .tones = TONES};
    for (int tone = 0; tone < TONES; tone++) {
        view.tone_snr_db[tone] = (float)view.snr_db;
        view.phase_change[tone][0] = crealf(frame->changes[tone]);
        view.phase_change[tone][1] = cimagf(frame->changes[tone]);
    }
    data->end = frame->start + hfv_preamble_shape.samples;
    data->signal += frame->signal;
    data->noise += frame->noise;
    data->offsets_hz += frame->offset_hz;
    hfv_transmission *transmission = &data->delivery->transmission;
    transmission->end_s = data->first_sample_s + data->end / HFV_BASEBAND_RATE_HZ;
    transmission->snr_db = snr_db(data->signal, data->noise);
    transmission->offset_hz = data->offsets_hz / (double)data->given;
    transmission->why = HFV_WHY_DATA;
    hfv_delivery_diagnose(data->delivery, &view);
}

/* Gives the frames up to `last`, if that one is proven. */
static bool give_through(hfv_data_frames *data, int64_t last) {
    if (last < data->given || !data->frames[last % KEPT_FRAMES].proven) return false;
    while (data->given <= last) give_frame(data);
    return true;
}

bool hfv_data_frames_run(hfv_data_frames *data) {
    while (data->read - data->confirmed <= LONGEST_FADE_FRAMES) {
        if (!hfv_fft_window_is_ready(&data->window, data->baseband)) return true;
        read_frame(data);
        give_through(data, data->read - 1 - HELD_BACK_FRAMES);
    }
    return false;
}

bool hfv_data_frames_are_heard(const hfv_data_frames *data) {
    return data->cusum > gone_cusum;
}

double hfv_data_frames_finish(hfv_data_frames *data, double limit) {
    const int clear = hfv_preamble_shape.fft; /* Of a frame's samples, these must precede it. */
    for (int64_t last = data->confirmed - 1; last >= data->given; last--)
        if (data->frames[last % KEPT_FRAMES].start + clear <= limit && give_through(data, last))
            break;
    return data->end;
}
