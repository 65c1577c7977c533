/* A stand-in for libhackrf, under the real SoapyHackRF. As in the real one, four transfers are in
 * flight and a stop cancels them; a stop turns the amplifier off; only one process can hold it; and
 * only a stop or a close ends a transmission.
 *
 * The Nth transmission goes to burstN.cs8, at 250000 samples a second. It hears nothing.
 *
 *   HACKRF_BROKEN   its transmit gain cannot be set */
#include "tests/devices/stand_in.h"

#include <fcntl.h>
#include <libhackrf/hackrf.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { IN_FLIGHT = 4, TRANSFER_BYTES = 262144, TRANSFER_SAMPLES = 131072, AIR_RATE_HZ = 250000 };

static struct hackrf_device {
    int claim;
    double rate_hz;
    atomic_bool amplifier, streaming;
    bool transmitting;
    unsigned bursts;
    pthread_t thread;
    hackrf_sample_block_cb_fn callback;
    hackrf_transfer transfers[IN_FLIGHT];
    uint8_t buffers[IN_FLIGHT][TRANSFER_BYTES];
} radio;

static void put_on_air(FILE *air, const int8_t *values) {
    const int step = (int)(radio.rate_hz / AIR_RATE_HZ);
    for (int i = 0; i + step <= TRANSFER_SAMPLES; i += step)
        fwrite(values + (ptrdiff_t)2 * i, 1, 2, air);
}

static void *run(void *unused) {
    char name[32];
    snprintf(name, sizeof name, "burst%u.cs8", radio.bursts);
    FILE *air = radio.transmitting ? fopen(name, "wbe") : NULL;
    double due_s = utc_now();
    bool amplified = false;
    for (unsigned n = 0; radio.streaming; n++) {
        hackrf_transfer *transfer = &radio.transfers[n % IN_FLIGHT];
        sleep_until(due_s += TRANSFER_SAMPLES / radio.rate_hz);
        if (!radio.streaming) break;
        if (air) put_on_air(air, (const int8_t *)transfer->buffer);
        amplified = radio.amplifier;
        radio.callback(transfer);
    }
    note("%s ended with amplifier %d", air ? "tx" : "rx", amplified);
    if (air) fclose(air);
    return unused;
}

static int start(bool transmit, hackrf_sample_block_cb_fn callback, void *user) {
    note(transmit ? "mode tx" : "mode rx");
    radio.transmitting = transmit;
    radio.bursts += transmit;
    radio.callback = callback;
    memset(radio.buffers, 0, sizeof radio.buffers);
    for (int i = 0; i < IN_FLIGHT; i++) {
        radio.transfers[i] =
            (hackrf_transfer){&radio, radio.buffers[i], TRANSFER_BYTES, TRANSFER_BYTES, user, user};
        if (transmit) callback(&radio.transfers[i]);
    }
    radio.streaming = true;
    return pthread_create(&radio.thread, NULL, run, NULL) ? HACKRF_ERROR_THREAD : HACKRF_SUCCESS;
}

static int stop(void) {
    if (atomic_exchange(&radio.streaming, false)) pthread_join(radio.thread, NULL);
    radio.amplifier = false;
    note("mode off");
    return HACKRF_SUCCESS;
}

static int claim(hackrf_device **device) {
    const int file = open("hackrf.lock", O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0 || flock(file, LOCK_EX | LOCK_NB) != 0) {
        if (file >= 0) close(file);
        return HACKRF_ERROR_BUSY;
    }
    radio.claim = file;
    *device = &radio;
    return HACKRF_SUCCESS;
}

int hackrf_close(hackrf_device *device) {
    stop();
    return close(device->claim);
}

hackrf_device_list_t *hackrf_device_list(void) {
    static hackrf_device_list_t list = {.devicecount = 1};
    return &list;
}

int hackrf_set_sample_rate(hackrf_device *device, const double freq_hz) {
    note("rate %.0f", freq_hz);
    device->rate_hz = freq_hz;
    return HACKRF_SUCCESS;
}

int hackrf_set_amp_enable(hackrf_device *device, const uint8_t value) {
    device->amplifier = value;
    return HACKRF_SUCCESS;
}

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

int hackrf_set_freq(hackrf_device *device, const uint64_t freq_hz) {
    note("frequency %llu", (unsigned long long)freq_hz);
    return HACKRF_SUCCESS;
}

int hackrf_board_id_read(hackrf_device *device, uint8_t *value) {
    *value = 2;
    return HACKRF_SUCCESS;
}

int hackrf_version_string_read(hackrf_device *device, char *version, uint8_t length) {
    snprintf(version, length, "stand-in");
    return HACKRF_SUCCESS;
}

int hackrf_board_partid_serialno_read(hackrf_device *device,
                                      read_partid_serialno_t *read_partid_serialno) {
    *read_partid_serialno = (read_partid_serialno_t){.serial_no = {0, 0, 1, 2}};
    return HACKRF_SUCCESS;
}

int hackrf_si5351c_read(hackrf_device *device, uint16_t register_number, uint16_t *value) {
    *value = 0;
    return HACKRF_SUCCESS;
}

void hackrf_device_list_free(hackrf_device_list_t *list) {}

/* clang-format off */
GIVES(0, int hackrf_init(void))
GIVES(0, int hackrf_exit(void))
GIVES(claim(device), int hackrf_open_by_serial(const char *const desired_serial_number,
                                               hackrf_device **device))
GIVES(claim(device), int hackrf_device_list_open(hackrf_device_list_t *list, int idx,
                                                 hackrf_device **device))
GIVES(start(false, callback, rx_ctx),
      int hackrf_start_rx(hackrf_device *device, hackrf_sample_block_cb_fn callback, void *rx_ctx))
GIVES(start(true, callback, tx_ctx),
      int hackrf_start_tx(hackrf_device *device, hackrf_sample_block_cb_fn callback, void *tx_ctx))
GIVES(stop(), int hackrf_stop_rx(hackrf_device *device))
GIVES(stop(), int hackrf_stop_tx(hackrf_device *device))
GIVES(device->streaming ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED,
      int hackrf_is_streaming(hackrf_device *device))
GIVES("HackRF One", const char *hackrf_board_id_name(enum hackrf_board_id board_id))
GIVES("USB error", const char *hackrf_error_name(enum hackrf_error errcode))
GIVES(bandwidth_hz, uint32_t hackrf_compute_baseband_filter_bw(const uint32_t bandwidth_hz))
GIVES(bandwidth_hz,
      uint32_t hackrf_compute_baseband_filter_bw_round_down_lt(const uint32_t bandwidth_hz))
GIVES(0, int hackrf_set_baseband_filter_bandwidth(hackrf_device *device,
                                                  const uint32_t bandwidth_hz))
GIVES(0, int hackrf_set_antenna_enable(hackrf_device *device, const uint8_t value))
GIVES(0, int hackrf_set_lna_gain(hackrf_device *device, uint32_t value))
GIVES(0, int hackrf_set_vga_gain(hackrf_device *device, uint32_t value))
GIVES(getenv("HACKRF_BROKEN") ? HACKRF_ERROR_LIBUSB : 0,
      int hackrf_set_txvga_gain(hackrf_device *device, uint32_t value))
/* NOLINTEND(misc-unused-parameters) */
