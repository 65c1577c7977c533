/* Signal in, speech out. Both are 32-bit floats at 8 kHz, on standard input and output.
 *
 *     ./receive < signal.f32 | sox -t f32 -r 8000 -c 1 - heard.wav
 */
#include <hfvoice/receiver.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void write_speech(void *stream, const hfv_transmission *from, const float *speech,
                         size_t count) {
    (void)from;
    fwrite(speech, sizeof *speech, count, stream);
}

static void print_summary(void *user, const hfv_transmission *heard) {
    (void)user;
    fprintf(stderr, "heard %s at %.1f dB: %" PRIu64 " frames, %" PRIu64 " lost\n",
            heard->call[0] ? heard->call : "someone", heard->snr_db, heard->frames, heard->lost);
}

int main(void) {
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.rate_hz = 8000;
    config.on_speech = write_speech;
    config.on_end = print_summary;
    config.user = stdout;

    hfv_rx *rx;
    const hfv_status status = hfv_rx_create(&config, &rx);
    if (status != HFV_OK) {
        fprintf(stderr, "receive: %s\n", hfv_status_text(status));
        return EXIT_FAILURE;
    }
    float samples[1024];
    size_t count;
    while ((count = fread(samples, sizeof *samples, 1024, stdin)) > 0)
        hfv_rx_push(rx, samples, count);
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
