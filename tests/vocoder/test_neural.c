/* The C against PyTorch, whose answers training/known_answers.py wrote, and the analyser. */
#include "dsp/maths.h"
#include "tests/support/samples.h"
#include "vocoder/neural/latents.h"
#include "vocoder/neural/speech_analyser.h"
#include "vocoder/neural/speech_synthesiser.h"

#include <criterion/criterion.h>
#include <stdio.h>

enum {
    BLOCKS = 14,
    HEARD_FRAMES = (BLOCKS - HFV_DECODER_WAIT) * HFV_BLOCK_FRAMES,
    MADE = (HEARD_FRAMES - 1) * HFV_FEATURE_HOP,
    RATE = HFV_WIDEBAND_RATE_HZ,
    MOST_FRAMES = 400
};

static struct {
    hfv_features sent[BLOCKS][HFV_BLOCK_FRAMES];
    float latents[BLOCKS][2][HFV_LATENTS];
    float carried[BLOCKS][2][3][HFV_LATENTS];
    hfv_features heard[HEARD_FRAMES];
    float speech[MADE];
} answers;

static void read_answers(void) {
    FILE *file = fopen(HFV_SOURCE_DIR "/tests/vocoder/neural_answers.f32", "rb");
    cr_assert_not_null(file);
    cr_assert_eq(fread(&answers, sizeof answers, 1, file), 1);
    cr_assert_eq(fgetc(file), EOF);
    fclose(file);
}

TestSuite(neural_networks, .init = read_answers);

Test(neural_networks, the_encoder_agrees_with_pytorch) {
    hfv_network encoder;
    hfv_network_start(&encoder, &hfv_encoder_model);
    for (int block = 0; block < BLOCKS; block++) {
        float complex latents[HFV_LATENTS];
        hfv_latents_encode(&encoder, answers.sent[block], latents);
        for (int i = 0; i < HFV_LATENTS; i++) {
            const float complex known =
                hfv_complex(answers.latents[block][0][i], answers.latents[block][1][i]);
            cr_assert_lt(cabsf(latents[i] - known), 0.02, "block %d, latent %d", block, i);
        }
    }
}

Test(neural_networks, the_decoder_agrees_with_pytorch) {
    hfv_network decoder;
    hfv_network_start(&decoder, &hfv_decoder_model);
    for (int block = 0; block < BLOCKS; block++) {
        float complex values[2][HFV_LATENTS];
        float trust[2][HFV_LATENTS];
        for (int lag = 0; lag < 2; lag++)
            for (int i = 0; i < HFV_LATENTS; i++) {
                float(*inputs)[HFV_LATENTS] = answers.carried[block][lag];
                values[lag][i] = hfv_complex(inputs[0][i], inputs[1][i]) / 2;
                trust[lag][i] = (inputs[2][i] + 1) / 2;
            }
        hfv_features frames[HFV_BLOCK_FRAMES];
        hfv_latents_decode(&decoder, (hfv_heard_latents){values[0], trust[0]},
                           (hfv_heard_latents){values[1], trust[1]}, frames);
        for (int i = 0; block >= HFV_DECODER_WAIT && i < HFV_BLOCK_FRAMES; i++) {
            const hfv_features *known =
                &answers.heard[(block - HFV_DECODER_WAIT) * HFV_BLOCK_FRAMES + i];
            for (int band = 0; band < HFV_FEATURE_BANDS; band++)
                cr_assert_float_eq(frames[i].bands[band], known->bands[band], 0.02);
            cr_assert_float_eq(frames[i].pitch, known->pitch, 0.005);
            cr_assert_float_eq(frames[i].voicing[0], known->voicing[0], 0.005);
        }
    }
}

Test(neural_networks, the_synthesiser_agrees_with_pytorch_sample_by_sample) {
    test_samples speech = {0};
    hfv_speech_synthesiser *synthesiser = hfv_speech_synthesiser_create(test_keep_samples, &speech);
    for (int i = 0; i < HEARD_FRAMES; i++)
        hfv_speech_synthesiser_push(synthesiser, &answers.heard[i], 1);
    hfv_speech_synthesiser_finish(synthesiser);
    cr_assert_eq(speech.count, (size_t)HEARD_FRAMES * HFV_FEATURE_HOP);
    double error = 0, energy = 0;
    /* PyTorch's excitation stops at the last frame's centre. */
    for (int i = 0; i < MADE - HFV_FEATURE_HOP; i++) {
        error += pow(speech.data[i] - answers.speech[i], 2);
        energy += pow(answers.speech[i], 2);
    }
    cr_expect_lt(hfv_power_to_db(error / energy), -40, "%g", hfv_power_to_db(error / energy));
    hfv_speech_synthesiser_destroy(synthesiser);
    free(speech.data);
}

static hfv_features analysed[MOST_FRAMES];
static int analysed_count;

static void keep_block(void *user, const hfv_features block[HFV_BLOCK_FRAMES]) {
    (void)user;
    for (int i = 0; i < HFV_BLOCK_FRAMES; i++) analysed[analysed_count++] = block[i];
}

/* Bursts of a buzz with harmonics that fall by 6 dB an octave. Gives a frame amid the last. */
static hfv_features analyse_buzz(double pitch_hz, double amplitude, bool levelling) {
    hfv_speech_analyser *analyser = hfv_speech_analyser_create(levelling, keep_block, NULL);
    analysed_count = 0;
    for (int i = 0; i < 2 * RATE; i++) {
        float sample = 0;
        for (int harmonic = 1; i / (RATE / 4) % 2 && harmonic * pitch_hz < 3500; harmonic++)
            sample += (float)(amplitude * sin(HFV_TAU * harmonic * pitch_hz * i / RATE) / harmonic);
        hfv_speech_analyser_push(analyser, &sample, 1);
    }
    hfv_speech_analyser_destroy(analyser);
    return analysed[188];
}

Test(neural_analyser, pitch_is_right_from_a_bass_to_a_child) {
    const double pitches_hz[] = {70, 123, 220, 410};
    for (size_t i = 0; i < HFV_COUNT(pitches_hz); i++) {
        const hfv_features frame = analyse_buzz(pitches_hz[i], 0.1, false);
        cr_expect_float_eq(frame.pitch, log2(pitches_hz[i] / HFV_PITCH_REFERENCE_HZ), 0.01);
        cr_expect_gt(frame.voicing[0], 0.9);
    }
}

Test(neural_analyser, a_faint_talker_is_brought_up_and_a_right_one_left_alone) {
    const float right = analyse_buzz(123, 0.15, false).bands[5];
    cr_expect_float_eq(analyse_buzz(123, 0.15, true).bands[5], right, 0.001);
    cr_expect_float_eq(analyse_buzz(123, 0.015, false).bands[5], right - 2, 0.02);
    cr_expect_float_eq(analyse_buzz(123, 0.015, true).bands[5], right, 0.7);
}
