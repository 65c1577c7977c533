/* Feeds train_postfilter.py. Reads packed frames, and writes a record of floats for each 22.5 ms:
 * the postfilter's features, the period and voicing at both instants, and the plain speech. */
#include "vocoder/lpc/format.h"
#include "vocoder/lpc/synthesiser.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    float features[HFV_LPC_FEATURES];
    float periods[2], voicings[2];
    float speech[HFV_LPC_FRAME];
} example;

static void write_example(hfv_lpc_postfilter *postfilter, hfv_lpc_synthesiser *synthesiser,
                          const hfv_lpc_frame frames[3]) {
    static const hfv_lpc_gains flat[2];
    example made;
    hfv_lpc_instant instants[2];
    hfv_lpc_postfilter_features(postfilter, frames, made.features);
    hfv_lpc_find_instants(frames, instants);
    for (int i = 0; i < 2; i++) {
        made.periods[i] = instants[i].period;
        made.voicings[i] = instants[i].voicing;
    }
    hfv_lpc_synthesise(synthesiser, frames, flat, made.speech);
    if (fwrite(&made, sizeof made, 1, stdout) != 1) err(1, "standard output");
}

int main(int argc, char **argv) {
    const bool lpc10 = argc == 2 && strcmp(argv[1], "lpc10") == 0;
    if (!lpc10 && (argc != 2 || strcmp(argv[1], "lpc800") != 0)) errx(2, "give lpc10 or lpc800");
    const hfv_lpc_format *format = lpc10 ? &hfv_lpc10_format : &hfv_lpc800_format;
    void *reader = malloc(format->reader_size);
    if (!reader) err(1, "the reader");
    format->reader_init(reader);
    hfv_lpc_postfilter postfilter;
    hfv_lpc_postfilter_init(&postfilter, &format->emphasis);
    hfv_lpc_synthesiser synthesiser;
    hfv_lpc_synthesiser_init(&synthesiser, &format->emphasis);

    hfv_lpc_frame frames[HFV_LPC_KEPT_FRAMES + HFV_LPC_MOST_FRAMES];
    for (int i = 0; i < HFV_LPC_KEPT_FRAMES; i++) frames[i] = hfv_lpc_silent_frame();
    for (uint8_t bytes[7]; fread(bytes, sizeof bytes, 1, stdin) == 1;) {
        float log_ratios[HFV_LPC_CODED_BITS];
        for (int i = 0; i < HFV_LPC_CODED_BITS; i++)
            log_ratios[i] = bytes[i / 8] << i % 8 & 0x80 ? -1 : 1;
        format->read(reader, log_ratios, false, frames + HFV_LPC_KEPT_FRAMES);
        for (int i = 0; i < format->frames; i++)
            write_example(&postfilter, &synthesiser, frames + i);
        memmove(frames, frames + format->frames, HFV_LPC_KEPT_FRAMES * sizeof *frames);
    }
    free(reader);
    return 0;
}
