#include "radio/sdr/guard.h"

#include "radio/io/detach.h"
#include "radio/live/clock.h"
#include "radio/sdr/log.h"

#include <SoapySDR/Device.h>
#include <SoapySDR/Formats.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* The kernel may let go of the device a little later than of the socket. */
static const double patience_s = 5, retry_interval_s = 0.1;

/* Closing a stream is what stops some oscillators, and closing the device the rest. */
static bool open_and_close(const char *arguments) {
    SoapySDRDevice *device = SoapySDRDevice_makeStrArgs(arguments);
    if (!device) return false;
    SoapySDRStream *stream =
        SoapySDRDevice_setupStream(device, SOAPY_SDR_TX, SOAPY_SDR_CF32, &(size_t){0}, 1, NULL);
    if (stream) SoapySDRDevice_closeStream(device, stream);
    return SoapySDRDevice_unmake(device) == 0;
}

static _Noreturn void run(const char *arguments) {
    bool on_air = false;
    while (read(HFV_DETACHED_SOCKET, &on_air, 1) == 1) continue;
    if (!on_air) _exit(0);
    hfv_sdr_log_clear();
    for (const double deadline_s = hfv_steady_seconds() + patience_s;
         hfv_steady_seconds() < deadline_s; hfv_sleep_s(retry_interval_s))
        if (open_and_close(arguments)) _exit(0);
    dprintf(STDERR_FILENO, "\ahfvoice: THE SDR MAY STILL BE TRANSMITTING: unplug it\n");
    _exit(1);
}

bool hfv_sdr_guard_start(hfv_sdr_guard *guard, const char *arguments, hfv_error *error) {
    int ends[2] = {-1, -1};
    const pid_t child = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) ? -1 : fork();
    if (child == 0) {
        hfv_detach("hfv-sdr-guard", &ends[1], 1);
        run(arguments);
    }
    if (child < 0) hfv_fail(error, "the SDR's guard could not start: %s", strerror(errno));
    if (ends[1] >= 0) close(ends[1]);
    if (child < 0 && ends[0] >= 0) close(ends[0]);
    if (child > 0) *guard = (hfv_sdr_guard){child, ends[0]};
    return child > 0;
}

void hfv_sdr_guard_tell(const hfv_sdr_guard *guard, bool on_air) {
    if (guard->process) send(guard->socket, &on_air, 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

void hfv_sdr_guard_end(hfv_sdr_guard *guard) {
    if (!guard->process) return;
    shutdown(guard->socket, SHUT_RDWR); /* Another child may hold a copy of it. */
    close(guard->socket);
    while (waitpid(guard->process, NULL, 0) < 0 && errno == EINTR) continue;
    *guard = (hfv_sdr_guard){0};
}
