/* Speech in, signal out. Both are 32-bit floats at 8 kHz, on standard input and output.
 *
 *     sox speech.wav -t f32 -r 8000 -c 1 - | ./send N0CALL > signal.f32
 */
#include <hfvoice/transmitter.h>

#include <stdio.h>
#include <stdlib.h>

static void write_signal(void *stream, const float *samples, size_t count) {
    fwrite(samples, sizeof *samples, count, stream);
}

static hfv_status send_all(hfv_tx *tx) {
    float speech[1024];
    size_t count;
    hfv_status status = hfv_tx_begin(tx);
    while (status == HFV_OK && (count = fread(speech, sizeof *speech, 1024, stdin)) > 0)
        status = hfv_tx_push_speech(tx, speech, count);
    return status == HFV_OK ? hfv_tx_end(tx) : status;
}

int main(int argc, char **argv) {
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = HFV_MODE_800;
    config.rate_hz = 8000;
    config.on_samples = write_signal;
    config.user = stdout;

    hfv_tx *tx = NULL;
    hfv_status status = argc > 1 ? hfv_call_to_mi(argv[1], config.mi) : HFV_OK;
    if (status == HFV_OK) status = hfv_tx_create(&config, &tx);
    if (status == HFV_OK) status = send_all(tx);
    hfv_tx_destroy(tx);
    if (status != HFV_OK) fprintf(stderr, "send: %s\n", hfv_status_text(status));
    return status == HFV_OK && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
