#include "tests/live/cables.h"

#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define RAW_SPEECH "--raw --format=float32ne --rate=8000 --channels=1"

static void write_configuration(int channels, const char *const *names, const char *folder) {
    FILE *alsa = fopen("alsa.conf", "a"), *server = fopen("cables.pa", "w");
    cr_assert(alsa && server);
    for (const char *const *name = names; *name; name++) {
        fprintf(alsa, "pcm.%s.type asym\n", *name);
        fprintf(alsa, "pcm.%s.playback.pcm { type pulse device %s }\n", *name, *name);
        fprintf(alsa, "pcm.%s.capture.pcm { type pulse device \"%s.monitor\" }\n", *name, *name);
        /* With rewinds, an idle sink would work two seconds ahead. */
        fprintf(server,
                "load-module module-null-sink sink_name=%s format=float32ne rate=48000 channels=%d "
                "norewinds=yes\n",
                *name, channels);
    }
    fprintf(server, "load-module module-native-protocol-unix auth-anonymous=yes socket=%s/pulse\n",
            folder);
    fclose(alsa);
    fclose(server);
    test_write_text("client.conf", "autospawn = no\nenable-shm = no\n");
    test_write_text("daemon.conf", "resample-method = speex-float-4\n");
}

test_process *test_cables_start(int channels, const char *const *names) {
    char folder[64], text[128];
    cr_assert(getcwd(folder, sizeof folder));
    write_configuration(channels, names, folder);
    snprintf(text, sizeof text, "unix:%s/pulse", folder);
    setenv("PULSE_SERVER", text, true);
    setenv("PULSE_CLIENTCONFIG", "client.conf", true);
    setenv("XDG_RUNTIME_DIR", folder, true);
    snprintf(text, sizeof text, "%s/runtime", folder);
    setenv("PULSE_RUNTIME_PATH", text, true);
    unsetenv("PULSE_LATENCY_MSEC");
    unsetenv("DISPLAY");
    test_process *server = test_start(
        "pulse", "env PULSE_CONFIG=daemon.conf DBUS_SESSION_BUS_ADDRESS=disabled: "
                 "DBUS_SYSTEM_BUS_ADDRESS=disabled: pulseaudio -n -F cables.pa --daemonize=no "
                 "--use-pid-file=no --exit-idle-time=-1 --disable-shm --realtime=no");
    TEST_AWAIT(test_file_exists("pulse") && test_run("pactl info").status == 0,
               "PulseAudio did not start: %s", test_file_contents(server->err, NULL));
    return server;
}

void test_cable_play(const char *cable, const test_samples *sound) {
    FILE *file = fopen("played.f32", "wb");
    cr_assert(file && fwrite(sound->data, sizeof(float), sound->count, file) == sound->count);
    fclose(file);
    test_run_ok("pacat --playback " RAW_SPEECH " --latency-msec=500 -d %s played.f32", cable);
}

static off_t size_of(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

test_process *test_cable_record(const char *cable) {
    test_process *recorder =
        test_start(cable, "pacat --record " RAW_SPEECH " --latency-msec=50 -d %s.monitor", cable);
    TEST_AWAIT(size_of(recorder->out) > 0, "nothing comes from %s", cable);
    return recorder;
}

test_samples test_recording_finish(test_process *recorder) {
    const off_t wanted = size_of(recorder->out) + 8000 * (off_t)sizeof(float);
    TEST_AWAIT(size_of(recorder->out) >= wanted, "the recording has stopped");
    kill(recorder->pid, SIGTERM);
    test_wait(recorder);
    size_t size;
    const void *bytes = test_file_contents(recorder->out, &size);
    test_samples sound = {0};
    test_keep_samples(&sound, bytes, size / sizeof(float));
    return sound;
}

test_samples test_read_sound(const char *path) {
    SNDFILE *file = sf_open(path, SFM_READ, &(SF_INFO){0});
    cr_assert(file, "%s: %s", path, sf_strerror(NULL));
    test_samples sound = {0};
    float block[1024];
    for (sf_count_t count; (count = sf_read_float(file, block, 1024)) > 0;)
        test_keep_samples(&sound, block, (size_t)count);
    sf_close(file);
    return sound;
}
