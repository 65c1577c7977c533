/* Every mode that libcodec2 can send is another modem's, and must start nothing. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/hearing.h"

#include <codec2/freedv_api.h>
#include <criterion/criterion.h>

static void keep_shorts(const short *samples, int count, test_samples *signal) {
    for (int i = 0; i < count; i++)
        test_keep_samples(signal, &(float){(float)samples[i] / 32768 / 4}, 1);
}

/* Silence comes first, as it gives the most regular signal. */
static void send_voice(struct freedv *modem, test_samples *signal) {
    const test_samples speech = test_speech("ve9qrp_10s");
    const size_t each = (size_t)freedv_get_n_speech_samples(modem), quiet = 16000;
    short *in = calloc(each, sizeof *in),
          *out = calloc((size_t)freedv_get_n_nom_modem_samples(modem), sizeof *out);
    for (size_t at = 0; at + each < speech.count; at += each) {
        for (size_t i = 0; at > quiet && i < each; i++)
            in[i] = (short)(32767 * speech.data[at + i]);
        freedv_tx(modem, out, in);
        keep_shorts(out, freedv_get_n_nom_modem_samples(modem), signal);
    }
    free(in);
    free(out);
    free(speech.data);
}

static void send_data(struct freedv *modem, test_samples *signal) {
    static short out[1 << 17];
    unsigned char bytes[1024] = {0};
    hfv_random random = hfv_random_start(1, 0);
    for (int burst = 0; burst < 2; burst++) {
        keep_shorts(out, freedv_rawdatapreambletx(modem, out), signal);
        freedv_rawdatatx(modem, out, bytes);
        keep_shorts(out, freedv_get_n_tx_modem_samples(modem), signal);
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (unsigned char)hfv_random_bits(&random);
    }
}

static void expect_nothing(struct freedv *modem, int mode, test_samples signal) {
    const double rate_hz = freedv_get_modem_sample_rate(modem);
    const double offsets_hz[] = {0, 37, -120, 243};
    for (size_t i = 0; i < (rate_hz > TEST_RATE_HZ ? 1 : HFV_COUNT(offsets_hz)); i++) {
        test_samples heard = {0};
        test_keep_samples(&heard, signal.data, signal.count);
        hfv_channel_config channel = test_channel(i % 2 ? 10 : INFINITY, i);
        channel.rate_hz = rate_hz;
        channel.offset_hz = offsets_hz[i];
        test_propagate(channel, &heard);
        hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
        config.rate_hz = rate_hz;
        config.waveforms = HFV_WAVEFORM_ALL;
        test_hearing hearing = test_hear(config, heard, 4096);
        cr_expect_eq(hearing.count, 0, "FreeDV's mode %d at %g Hz", mode, offsets_hz[i]);
        test_hearing_free(&hearing);
        free(heard.data);
    }
    free(signal.data);
    freedv_close(modem);
}

Test(other_modems, freedv_voice_starts_nothing) {
    const int modes[] = {FREEDV_MODE_1600,  FREEDV_MODE_2400A, FREEDV_MODE_2400B,
                         FREEDV_MODE_800XA, FREEDV_MODE_700C,  FREEDV_MODE_700D,
                         FREEDV_MODE_700E,  FREEDV_MODE_2020,  FREEDV_MODE_2020B};
    for (size_t i = 0; i < HFV_COUNT(modes); i++) {
        struct freedv *modem = freedv_open(modes[i]);
        /* Those two need a libcodec2 that was built with LPCNet. */
        if (!modem && (modes[i] == FREEDV_MODE_2020 || modes[i] == FREEDV_MODE_2020B)) continue;
        cr_assert_not_null(modem);
        test_samples signal = {0};
        send_voice(modem, &signal);
        expect_nothing(modem, modes[i], signal);
    }
}

Test(other_modems, freedv_data_starts_nothing) {
    const int modes[] = {FREEDV_MODE_DATAC0, FREEDV_MODE_DATAC1, FREEDV_MODE_DATAC3,
                         FREEDV_MODE_FSK_LDPC};
    struct freedv_advanced fsk = {.M = 4,
                                  .Rs = 100,
                                  .Fs = 8000,
                                  .first_tone = 1000,
                                  .tone_spacing = 200,
                                  .codename = "H_256_512_4"};
    for (size_t i = 0; i < HFV_COUNT(modes); i++) {
        struct freedv *modem = modes[i] == FREEDV_MODE_FSK_LDPC
                                   ? freedv_open_advanced(modes[i], &fsk)
                                   : freedv_open(modes[i]);
        cr_assert_not_null(modem);
        test_samples signal = {0};
        send_data(modem, &signal);
        expect_nothing(modem, modes[i], signal);
    }
}
