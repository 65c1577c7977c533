/* hfvoice-freedv: libcodec2's FreeDV modes as filters of bare 16-bit samples, for `sim --modem`.
 * Debian has that library, but not its own freedv_tx and freedv_rx. */
#include "apps/exit_status.h"
#include "dsp/maths.h"

#include <codec2/freedv_api.h>
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_SAMPLES = 1 << 14, MOST_SLIP = 80 /* More than its steps of timing. */ };

static const char usage[] = "usage: hfvoice-freedv tx|rx 1600|700C|700D|700E|800XA [--no-clip]\n"
                            "Turns bare 16-bit mono at 8 kHz on standard input into the same on "
                            "standard output.\n";

static const struct {
    const char *name;
    int number;
} modes[] = {{"1600", FREEDV_MODE_1600},
             {"700C", FREEDV_MODE_700C},
             {"700D", FREEDV_MODE_700D},
             {"700E", FREEDV_MODE_700E},
             {"800XA", FREEDV_MODE_800XA}};

static short in[MAX_SAMPLES], out[MAX_SAMPLES];

/* Pads the last block with silence. A receiver may ask for none. */
static bool read_block(int count) {
    memset(in, 0, (size_t)count * sizeof *in);
    return count == 0 || fread(in, sizeof *in, (size_t)count, stdin) > 0;
}

static void write_block(const short *samples, long count) {
    if (fwrite(samples, sizeof *samples, (size_t)count, stdout) != (size_t)count)
        err(HFV_EXIT_FAILED, "standard output");
}

static void transmit(struct freedv *modem, bool clip) {
    freedv_set_clip(modem, clip);
    freedv_set_tx_bpf(modem, true);
    freedv_set_eq(modem, true);
    while (read_block(freedv_get_n_speech_samples(modem))) {
        freedv_tx(modem, out, in);
        write_block(out, freedv_get_n_nom_modem_samples(modem));
    }
}

/* While it seeks its sync the library gives too little or too much. A sound card would keep time
 * through that, and so does this, so that all the speech has one delay. */
static void receive(struct freedv *modem) {
    long owed = 0;
    freedv_set_squelch_en(modem, false);
    for (int count; read_block(count = freedv_nin(modem));) {
        const long given = freedv_rx(modem, out, in);
        owed += count;
        if (given == 0) continue;
        if (owed - given > MOST_SLIP)
            for (; owed > given; owed--) write_block(&(short){0}, 1);
        const long skipped = given - owed > MOST_SLIP ? given - (owed > 0 ? owed : 0) : 0;
        write_block(out + skipped, given - skipped);
        owed -= given - skipped;
    }
}

int main(int argc, char **argv) {
    size_t mode = 0;
    while (argc > 2 && mode < HFV_COUNT(modes) && strcasecmp(argv[2], modes[mode].name) != 0)
        mode++;
    const bool sends = argc > 2 && strcmp(argv[1], "tx") == 0;
    const bool no_clip = sends && argc == 4 && strcmp(argv[3], "--no-clip") == 0;
    if (argc != 3 + no_clip || mode == HFV_COUNT(modes) || !(sends || strcmp(argv[1], "rx") == 0)) {
        const bool asked = argc == 2 && strcmp(argv[1], "--help") == 0;
        fputs(usage, asked ? stdout : stderr);
        return asked ? HFV_EXIT_DONE : HFV_EXIT_USAGE;
    }
    struct freedv *modem = freedv_open(modes[mode].number);
    if (!modem || freedv_get_n_max_modem_samples(modem) > MAX_SAMPLES ||
        freedv_get_n_max_speech_samples(modem) > MAX_SAMPLES)
        errx(HFV_EXIT_FAILED, "this libcodec2 has no mode %s that fits", modes[mode].name);
    if (sends)
        transmit(modem, !no_clip);
    else
        receive(modem);
    freedv_close(modem);
    if (ferror(stdin) || fflush(stdout) != 0) err(HFV_EXIT_FAILED, "the samples");
    return HFV_EXIT_DONE;
}
