#include "dsp/lanes.h"
#include "vocoder/lpc/format.h"
#include "vocoder/lpc/synthesiser.h"

#include <stdlib.h>

typedef struct {
    const hfv_lpc_format *format;
    hfv_decoder_config config;
    void *reader;
    float log_ratios[HFV_LPC_CODED_BITS];
    size_t bit_count;
    bool soft;
    hfv_lpc_frame frames[HFV_LPC_KEPT_FRAMES + HFV_LPC_MOST_FRAMES];
    hfv_lpc_postfilter postfilter;
    hfv_lpc_synthesiser synthesiser;
    float filter_state[2];
    size_t early_samples; /* Those still to be made that lie before the stream's first. */
    uint64_t owed_samples;
} lpc_decoder;

static void start_stream(lpc_decoder *decoder) {
    *decoder =
        (lpc_decoder){.format = decoder->format,
                      .config = decoder->config,
                      .reader = decoder->reader,
                      .early_samples = HFV_LPC_KEPT_FRAMES * HFV_LPC_FRAME - HFV_LPC_HALF_FRAME};
    for (int i = 0; i < HFV_LPC_KEPT_FRAMES; i++) decoder->frames[i] = hfv_lpc_silent_frame();
    decoder->format->reader_init(decoder->reader);
    hfv_lpc_postfilter_init(&decoder->postfilter, &decoder->format->emphasis);
    hfv_lpc_synthesiser_init(&decoder->synthesiser, &decoder->format->emphasis);
}

hfv_status hfv_lpc_decoder_create(const hfv_lpc_format *format, const hfv_decoder_config *config,
                                  void **state) {
    lpc_decoder *decoder = malloc(sizeof *decoder);
    void *reader = malloc(format->reader_size);
    if (!decoder || !reader) {
        free(decoder);
        free(reader);
        return HFV_ERR_MEMORY;
    }
    *decoder = (lpc_decoder){.format = format, .config = *config, .reader = reader};
    start_stream(decoder);
    *state = decoder;
    return HFV_OK;
}

static void filter_output(lpc_decoder *decoder, float *speech) {
    const hfv_lpc_output_filter filter = decoder->format->output_filter;
    float near = decoder->filter_state[0], far = decoder->filter_state[1];
    for (int n = 0; n < HFV_LPC_FRAME; n++) {
        const float in = speech[n], out = in + near;
        near = (filter.zeros[0] * in + far) - filter.poles[0] * out;
        far = filter.zeros[1] * in - filter.poles[1] * out;
        speech[n] = out;
    }
    const bool rung_out = fabsf(near) + fabsf(far) < 1e-6f; /* Subnormal numbers are slow. */
    decoder->filter_state[0] = rung_out ? 0 : near;
    decoder->filter_state[1] = rung_out ? 0 : far;
}

/* Scales to 1.0, and rounds off any peak that would pass it. */
HFV_VECTORISED static void scale_output(float *speech) {
    const float knee = 0.75f;
    for (int n = 0; n < HFV_LPC_FRAME; n++) {
        const float size = fabsf(speech[n]) / HFV_LPC_FULL_SCALE, excess = hfv_maxf(size - knee, 0);
        speech[n] =
            copysignf(hfv_minf(size, knee) + excess / (1 + excess / (0.999f - knee)), speech[n]);
    }
}

/* Sounds `count` frames, now that as many new ones follow the kept ones. */
static void sound(lpc_decoder *decoder, int count) {
    for (int i = 0; i < count; i++) {
        float speech[HFV_LPC_FRAME];
        hfv_lpc_gains gains[2];
        hfv_lpc_postfilter_run(&decoder->postfilter, decoder->frames + i, gains);
        hfv_lpc_synthesise(&decoder->synthesiser, decoder->frames + i, gains, speech);
        filter_output(decoder, speech);
        scale_output(speech);

        const size_t skipped = hfv_min_size(decoder->early_samples, HFV_LPC_FRAME);
        const size_t length = hfv_min_size(HFV_LPC_FRAME - skipped, decoder->owed_samples);
        decoder->early_samples -= skipped;
        decoder->owed_samples -= length;
        if (length > 0) decoder->config.on_speech(decoder->config.user, speech + skipped, length);
    }
    memmove(decoder->frames, decoder->frames + count,
            HFV_LPC_KEPT_FRAMES * sizeof *decoder->frames);
}

static void decode_block(lpc_decoder *decoder, const float *log_ratios) {
    const hfv_lpc_format *format = decoder->format;
    format->read(decoder->reader, log_ratios, decoder->soft, decoder->frames + HFV_LPC_KEPT_FRAMES);
    decoder->owed_samples += (uint64_t)format->frames * HFV_LPC_FRAME;
    sound(decoder, format->frames);
}

void hfv_lpc_decoder_push(void *state, const float *log_ratios, size_t count, bool soft) {
    lpc_decoder *decoder = state;
    for (size_t i = 0; i < count; i++) {
        /* A block that is partly hard bits is all taken as such. */
        decoder->soft = soft && (decoder->soft || decoder->bit_count == 0);
        decoder->log_ratios[decoder->bit_count++] = log_ratios[i];
        if (decoder->bit_count < HFV_LPC_CODED_BITS) continue;
        decoder->bit_count = 0;
        decode_block(decoder, decoder->log_ratios);
    }
}

void hfv_lpc_decoder_push_lost(void *state, size_t blocks) {
    for (size_t i = 0; i < blocks; i++) decode_block(state, NULL);
}

void hfv_lpc_decoder_finish(void *state) {
    lpc_decoder *decoder = state;
    while (decoder->owed_samples > 0) {
        hfv_lpc_frame *fading = &decoder->frames[HFV_LPC_KEPT_FRAMES];
        *fading = fading[-1];
        fading->parameters[HFV_LPC_LEVEL] -= 1;
        sound(decoder, 1);
    }
    start_stream(decoder);
}

void hfv_lpc_decoder_destroy(void *state) {
    lpc_decoder *decoder = state;
    free(decoder->reader);
    free(decoder);
}
