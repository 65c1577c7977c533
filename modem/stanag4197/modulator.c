#include "modem/stanag4197/modulator.h"

#include "dsp/maths.h"
#include "dsp/random.h"
#include "modem/stanag4197/frame_code.h"
#include "modem/stanag4197/frame_shaper.h"

#include <stdlib.h>

enum { EIGHTHS = 8, BINS_PER_PREAMBLE_BIN = HFV_VOICE_FFT / HFV_PREAMBLE_FFT };

/* One of the tone libraries of Annex A, Table 2, in bins of the voice frames' transform. */
typedef struct {
    int tones, first_bin, bin_step;
    size_t frame_samples;
} tone_library;

static const tone_library voice_library = {HFV_TONES, HFV_VOICE_FIRST_BIN, 1, HFV_VOICE_SAMPLES};
static const tone_library preamble_library = {HFV_PREAMBLE_TONES,
                                              BINS_PER_PREAMBLE_BIN *HFV_PREAMBLE_FIRST_BIN,
                                              BINS_PER_PREAMBLE_BIN, HFV_PREAMBLE_SAMPLES};

struct hfv_modulator {
    hfv_modulator_config config;
    hfv_frame_layout layout;
    hfv_frame_shaper *shaper;
    float complex turns[EIGHTHS];
    const tone_library *library;
    float complex reference[HFV_TONES];
    int eighths[HFV_TONES]; /* Each tone's phase past its reference: whole, so it cannot drift. */
    int64_t voice_frame;
};

hfv_modulator *hfv_modulator_create(const hfv_modulator_config *config) {
    hfv_modulator *modulator = calloc(1, sizeof *modulator);
    if (!modulator) return NULL;
    modulator->config = *config;
    modulator->layout = hfv_frame_layout_of(&config->reading);
    for (int i = 0; i < EIGHTHS; i++) modulator->turns[i] = hfv_phasor((double)i / EIGHTHS);
    modulator->shaper = hfv_frame_shaper_create();
    if (modulator->shaper) return modulator;
    free(modulator);
    return NULL;
}

void hfv_modulator_destroy(hfv_modulator *modulator) {
    if (!modulator) return;
    hfv_frame_shaper_destroy(modulator->shaper);
    free(modulator);
}

static void send_bins(hfv_modulator *modulator, const float complex bins[HFV_VOICE_FFT],
                      float ceiling, size_t count) {
    float complex samples[HFV_VOICE_SAMPLES];
    hfv_frame_shaper_run(modulator->shaper, bins, ceiling, samples);
    for (size_t i = HFV_VOICE_FFT; i < count; i++) samples[i] = samples[i - HFV_VOICE_FFT];
    modulator->config.on_samples(modulator->config.user, samples, count);
}

/* Both kinds reverse their sign at each frame. The sync tones do so by paragraph 5; the Doppler
 * tones fit an odd number of half cycles in a frame, so that is what keeps them unbroken. */
static void send_fixed_tones(hfv_modulator *modulator, const hfv_fixed_tone *tones, int count,
                             int frames) {
    for (int frame = 0; frame < frames; frame++) {
        const float amplitude = (frame % 2 ? -1.0f : 1.0f) / sqrtf((float)count);
        float complex bins[HFV_VOICE_FFT] = {0};
        for (int i = 0; i < count; i++)
            bins[BINS_PER_PREAMBLE_BIN * tones[i].bin] =
                amplitude * hfv_phasor(tones[i].phase_radians / HFV_TAU);
        send_bins(modulator, bins, INFINITY, HFV_PREAMBLE_SAMPLES);
    }
}

static void send_tones(hfv_modulator *modulator) {
    const tone_library *library = modulator->library;
    float complex bins[HFV_VOICE_FFT] = {0};
    for (int tone = 0; tone < library->tones; tone++)
        bins[library->first_bin + tone * library->bin_step] =
            modulator->reference[tone] * modulator->turns[modulator->eighths[tone]];
    send_bins(modulator, bins, modulator->config.ceiling, library->frame_samples);
}

/* Newman's quadratic phases have a low crest factor, which a constant payload then keeps. */
static void choose_library(hfv_modulator *modulator, const tone_library *library) {
    modulator->library = library;
    for (int tone = 0; tone < library->tones; tone++) {
        modulator->reference[tone] =
            hfv_phasor(0.5 * tone * tone / library->tones) / sqrtf((float)library->tones);
        modulator->eighths[tone] = 0;
    }
}

static void turn(hfv_modulator *modulator, int tone, int degrees) {
    modulator->eighths[tone] = hfv_wrap(modulator->eighths[tone] + degrees / 45, EIGHTHS);
}

static int dibit_degrees(const hfv_modulator *modulator, const uint8_t *bits, int dibit) {
    return modulator->config.phase_map.degrees[2 * bits[2 * dibit] + bits[2 * dibit + 1]];
}

static void send_framing(hfv_modulator *modulator) {
    const hfv_framing_signs signs = hfv_framing_signs_of(&modulator->config.reading);
    choose_library(modulator, &preamble_library);
    send_tones(modulator);
    for (int frame = 0; frame < HFV_FRAMING_FRAMES; frame++) {
        for (int tone = 0; tone < HFV_PREAMBLE_TONES; tone++)
            turn(modulator, tone, 90 * (int)signs.of[frame][tone]);
        send_tones(modulator);
    }
}

/* One period of the system preamble, and the dummy frames after it. */
static void send_period(hfv_modulator *modulator, const uint8_t *word, int dummies) {
    const int content = hfv_reading_value(&modulator->config.reading, HFV_POINT_DUMMY_CONTENT);
    const int *degrees = modulator->config.phase_map.degrees;
    hfv_random random = hfv_random_start(1, 0);
    for (int frame = 0; frame < HFV_SYSTEM_FRAMES + dummies; frame++) {
        for (int tone = 0; tone < HFV_PREAMBLE_TONES; tone++) {
            if (frame < HFV_SYSTEM_FRAMES || content == HFV_DUMMY_WORD)
                turn(modulator, tone,
                     dibit_degrees(modulator, word, hfv_system_dibit(frame, tone)));
            else if (content == HFV_DUMMY_RANDOM)
                turn(modulator, tone, degrees[hfv_random_bits(&random) % 4]);
            else if (content != HFV_DUMMY_STEADY)
                turn(modulator, tone, degrees[content]);
        }
        send_tones(modulator);
    }
}

void hfv_modulator_begin(hfv_modulator *modulator, const hfv_bch_message *message) {
    const hfv_reading *reading = &modulator->config.reading;
    send_fixed_tones(modulator, hfv_doppler_tones, HFV_DOPPLER_TONES, HFV_DOPPLER_FRAMES);
    send_fixed_tones(modulator, hfv_sync_tones, HFV_SYNC_TONES, HFV_SYNC_FRAMES);
    send_framing(modulator);

    uint8_t word[HFV_SYSTEM_BITS];
    hfv_system_word_encode(reading, message, word);
    for (int period = 1; period < hfv_reading_value(reading, HFV_POINT_PERIODS); period++)
        send_period(modulator, word, hfv_dummies_between(reading));
    send_period(modulator, word, hfv_reading_value(reading, HFV_POINT_DUMMY_FRAMES));

    choose_library(modulator, &voice_library);
    for (int i = 0; i < hfv_reading_value(reading, HFV_POINT_REFERENCE_FRAMES); i++)
        send_tones(modulator);
    modulator->voice_frame = 0;
}

void hfv_modulator_push(hfv_modulator *modulator, const uint8_t bits[HFV_FRAME_BITS]) {
    const hfv_frame_layout *layout = &modulator->layout;
    uint8_t coded[HFV_CODED_BITS];
    hfv_frame_encode(layout, bits, coded);
    const int rotation = hfv_layout_rotation(layout, modulator->voice_frame++);
    for (int dibit = 0; dibit < HFV_TONES; dibit++)
        turn(modulator, hfv_layout_tone(layout, (dibit + rotation) % HFV_TONES),
             dibit_degrees(modulator, coded, dibit));
    send_tones(modulator);
}
