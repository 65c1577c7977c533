#include "apps/rx/diagnosis.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/sort.h"
#include "dsp/window.h"
#include "link/modes.h"
#include "radio/endpoint.h"
#include "radio/formats/recording.h"

#include <stdlib.h>
#include <string.h>

enum { AUDIO_SIZE = 2048, IQ_SIZE = 8192, SEGMENTS = 128, FEWEST_BAND_BINS = 20 };
enum { PROBES = 32, PROBE_VALUES = 1024 };

/* Of sound cards, web receivers and SDRs. */
static const double common_rates_hz[] = {
    6000,  7119,  8000,  11025,   12000, 16000,  20250, 22050,   24000, 32000,  44100,
    48000, 62500, 88200, 96000,   125e3, 192e3,  240e3, 250e3,   256e3, 384e3,  500e3,
    768e3, 912e3, 1e6,   1.024e6, 1.8e6, 1.92e6, 2e6,   2.048e6, 2.4e6, 2.56e6, 3.2e6};
static const double highest_audio_rate_hz = 192e3, widest_factor = 25;
static const double trial_s = 8, shortest_signal_s = 1;
static const double loudest_window_s =
    3; /* At the stated rate. The signal may be anywhere in it. */
static const float least_prominence = 2.5f; /* White noise stays under 1.6. */

typedef struct {
    const char *path;
    hfv_endpoint_options options;
    const hfv_source_info *source;
    double middle; /* In samples. */
} suspect;

static hfv_source *open_around(const suspect *file, double rate_hz, double samples) {
    hfv_endpoint_options options = file->options;
    options.on_warning = NULL;
    options.in_rate_hz = rate_hz;
    options.from_s = fmax(file->middle - samples / 2, 0) / rate_hz;
    options.to_s = options.from_s + samples / rate_hz;
    if (file->source->iq && options.in_channel == HFV_IN_CHANNEL_AUTO)
        options.in_channel = HFV_IN_CHANNEL_IQ;
    hfv_source *part = hfv_source_open(file->path, &options, &(hfv_error){0});
    if (!part || part->info.iq == file->source->iq) return part;
    hfv_source_close(part);
    return NULL;
}

static bool fill(hfv_source *part, float *samples, size_t count) {
    hfv_block block;
    for (size_t held = 0; held < count; held += block.count)
        if (hfv_source_read(part, samples + held * (part->info.iq ? 2 : 1), count - held, &block,
                            &(hfv_error){0}) != HFV_READ_OK)
            return false;
    return true;
}

/* Out of step, a low byte comes to the top: integers become noise at full scale, and floats take
 * any exponent at all. */
static double wildness(hfv_pcm_type type, const uint8_t *bytes, size_t count) {
    float values[PROBE_VALUES];
    hfv_pcm_decode((hfv_pcm){.type = type}, bytes, values, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const float size = fabsf(values[i]);
        sum += type == HFV_PCM_S16 ? size * size
                                   : (float)(size != 0 && !(size > 1e-9f && size < 1e5f));
    }
    return sum;
}

static unsigned count_stray_bytes(const char *path, hfv_format format) {
    if (format == HFV_FORMAT_AUTO) format = hfv_name_facts_of(path).format;
    if (format != HFV_FORMAT_S16 && format != HFV_FORMAT_CS16 && format != HFV_FORMAT_F32 &&
        format != HFV_FORMAT_CF32)
        return 0;
    const hfv_pcm_type type = hfv_pcm_type_of(format);
    const size_t size = hfv_pcm_bytes(type);
    double sums[sizeof(float)] = {0};
    hfv_input *input = hfv_input_open(path, NULL, &(hfv_error){0});
    for (uint64_t probe = 0; input && probe < PROBES; probe++)
        if (hfv_input_seek(input, input->size / PROBES / size * size * probe) &&
            hfv_input_need(input, (PROBE_VALUES + 1) * size))
            for (size_t stray = 0; stray < size; stray++)
                sums[stray] += wildness(type, input->bytes + stray, PROBE_VALUES);
    hfv_input_close(input);
    unsigned best = 0;
    for (unsigned stray = 1; stray < size; stray++)
        if (sums[stray] < sums[best]) best = stray;
    return sums[best] < sums[0] / 2 ? best : 0;
}

/* Welch's average, with the lowest frequency first. Gives the number of bins, or 0. */
static size_t survey(const suspect *file, float powers[IQ_SIZE]) {
    const bool iq = file->source->iq;
    const size_t size = iq ? IQ_SIZE : AUDIO_SIZE, bins = iq ? size : size / 2;
    hfv_source *part = open_around(file, file->source->rate_hz, (double)(size * SEGMENTS));
    hfv_fft *fft = hfv_fft_create(size, HFV_FFT_FORWARD);
    size_t segments = 0;
    for (float samples[2 * IQ_SIZE]; part && fft && fill(part, samples, size); segments++) {
        for (size_t i = 0; i < size; i++)
            fft->in[i] = hfv_hann(i, size) *
                         (iq ? hfv_complex(samples[2 * i], samples[2 * i + 1]) : samples[i]);
        hfv_fft_run(fft);
        for (size_t i = 0; i < bins; i++) powers[i] += hfv_power(fft->out[iq ? i ^ size / 2 : i]);
    }
    hfv_fft_destroy(fft);
    hfv_source_close(part);
    return segments > 0 ? bins : 0;
}

static void count_good_frames(void *user, const hfv_transmission *signal) {
    *(uint64_t *)user += signal->frames - signal->lost;
}

static bool decodes_at(const suspect *file, double rate_hz) {
    enum { BLOCK_SAMPLES = 4096 };
    uint64_t good_frames = 0;
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.rate_hz = rate_hz;
    config.iq = file->source->iq;
    config.waveforms = HFV_WAVEFORM_ALL;
    config.on_end = count_good_frames;
    config.user = &good_frames;
    hfv_source *part = open_around(
        file, rate_hz, fmax(trial_s * rate_hz, loudest_window_s * file->source->rate_hz));
    hfv_rx *receiver = NULL;
    if (part && hfv_rx_create(&config, &receiver) == HFV_OK) {
        float samples[2 * BLOCK_SAMPLES];
        hfv_block block;
        while (hfv_source_read(part, samples, BLOCK_SAMPLES, &block, &(hfv_error){0}) ==
               HFV_READ_OK)
            hfv_rx_push(receiver, samples, block.count);
        hfv_rx_finish(receiver);
    }
    hfv_rx_destroy(receiver);
    hfv_source_close(part);
    return good_frames > 0;
}

/* Tries those nearest to `likeliest_hz` first. */
static double find_common_rate(const suspect *file, double likeliest_hz) {
    const hfv_source_info *source = file->source;
    const double same_within = 2e-3; /* The receiver's own range. */
    size_t above = 0;
    while (above < HFV_COUNT(common_rates_hz) && common_rates_hz[above] < likeliest_hz) above++;
    for (size_t below = above; below > 0 || above < HFV_COUNT(common_rates_hz);) {
        const bool down = below > 0 && (above == HFV_COUNT(common_rates_hz) ||
                                        common_rates_hz[below - 1] * common_rates_hz[above] >
                                            likeliest_hz * likeliest_hz);
        const double rate_hz = common_rates_hz[down ? --below : above++];
        const double distance = fabs(log(rate_hz / source->rate_hz));
        const bool too_short = source->length_s * source->rate_hz < shortest_signal_s * rate_hz;
        if (distance > same_within && distance < log(widest_factor) && !too_short &&
            (source->iq || rate_hz <= highest_audio_rate_hz) && decodes_at(file, rate_hz))
            return rate_hz;
    }
    return NAN;
}

typedef struct {
    size_t first, width;
} band;

/* The longest run of bins that stand above `threshold`, across the dips between tones. */
static band widest_band(const float *powers, size_t bins, float threshold) {
    enum { WIDEST_DIP = 12 };
    band widest = {0}, run = {0};
    for (size_t i = 0; i < bins; i++) {
        if (powers[i] <= threshold) continue;
        if (run.width == 0 || i > run.first + run.width + WIDEST_DIP) run.first = i;
        run.width = i + 1 - run.first;
        if (run.width > widest.width) widest = run;
    }
    return widest;
}

static float quantile(const float *values, size_t count, double share) {
    float sorted[IQ_SIZE];
    memcpy(sorted, values, count * sizeof *values);
    hfv_sort(sorted, count);
    return sorted[(size_t)(share * (double)(count - 1))];
}

/* The widest band is taken for STANAG 4197's flat one, with its edges at half its own level. */
static double rate_from_band(const hfv_source_info *source, const float *powers, size_t bins,
                             float floor) {
    const double tuning_range_hz = 270;
    /* A clean signal's skirts are not to count. */
    const float top = quantile(powers, bins, 1 - (double)FEWEST_BAND_BINS / (double)bins);
    band found = widest_band(powers, bins, hfv_maxf(least_prominence * floor, top / 30));
    if (found.width < FEWEST_BAND_BINS) return NAN;
    const float level = quantile(powers + found.first, found.width, 0.6);
    found = widest_band(powers, bins, (level + floor) / 2);
    if (found.width < FEWEST_BAND_BINS || found.width > bins * 3 / 4) return NAN;
    const hfv_waveform *waveform = hfv_waveform_of(HFV_MODE_2400);
    const double bin_hz = waveform->width_hz / (double)found.width;
    const double middle_hz = ((double)found.first + (double)(found.width - 1) / 2) * bin_hz;
    const double rate_hz = bin_hz * (source->iq ? IQ_SIZE : AUDIO_SIZE);
    return source->iq || fabs(middle_hz - waveform->center_hz) < tuning_range_hz ? rate_hz : NAN;
}

hfv_diagnosis hfv_diagnose(const char *path, const hfv_endpoint_options *options,
                           const hfv_source_info *source, double loudest_s) {
    hfv_diagnosis found = {.stray_bytes = count_stray_bytes(path, options->in_format),
                           .decodes_at_hz = NAN,
                           .band_suggests_hz = NAN};
    const suspect file = {path, *options, source, loudest_s * source->rate_hz};
    float powers[IQ_SIZE] = {0};
    const size_t bins = found.stray_bytes ? 0 : survey(&file, powers);
    if (bins == 0) return found;
    const float floor = quantile(powers, bins, 0.2);
    if (!(quantile(powers, bins, 1) > least_prominence * floor)) return found;
    const double band_hz = rate_from_band(source, powers, bins, floor);
    found.decodes_at_hz = find_common_rate(&file, isnan(band_hz) ? source->rate_hz : band_hz);
    /* In IQ, a band of a very different width is likelier to be another mode's. */
    const double distance = fabs(log(band_hz / source->rate_hz)), same_within = 0.05;
    if (distance > same_within && (!source->iq || distance < log(2)))
        found.band_suggests_hz = band_hz;
    return found;
}
