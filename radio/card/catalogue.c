#include "radio/card/catalogue.h"

#include "dsp/maths.h"

#include <fcntl.h>
#include <portaudio.h>
#include <string.h>
#include <unistd.h>

int hfv_cards_hush(void) {
    const int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere < 0) return saved;
    if (saved >= 0) dup2(nowhere, STDERR_FILENO);
    close(nowhere);
    return saved;
}

void hfv_cards_unhush(int saved) {
    if (saved < 0) return;
    dup2(saved, STDERR_FILENO);
    close(saved);
}

bool hfv_cards_begin(hfv_error *error) {
    const int saved = hfv_cards_hush();
    const PaError code = Pa_Initialize();
    hfv_cards_unhush(saved);
    return code == paNoError ||
           hfv_fail(error, "the sound system did not start: %s", Pa_GetErrorText(code));
}

void hfv_cards_end(void) {
    Pa_Terminate();
}

int hfv_card_count(void) {
    return Pa_GetDeviceCount();
}

hfv_card_info hfv_card_info_of(int index) {
    const PaDeviceInfo *info = Pa_GetDeviceInfo(index);
    return (hfv_card_info){.name = info->name,
                           .system = Pa_GetHostApiInfo(info->hostApi)->name,
                           .inputs = info->maxInputChannels,
                           .outputs = info->maxOutputChannels,
                           .rate_hz = info->defaultSampleRate,
                           .default_input = index == Pa_GetDefaultInputDevice(),
                           .default_output = index == Pa_GetDefaultOutputDevice()};
}

/* ALSA offers the desktop's default output under several names. */
static bool is_default_output(int index) {
    static const char *const aliases[] = {"default", "pulse", "pipewire"};
    const hfv_card_info card = hfv_card_info_of(index);
    for (size_t i = 0; i < HFV_COUNT(aliases); i++)
        if (strcmp(card.name, aliases[i]) == 0) return true;
    return card.default_output;
}

bool hfv_cards_share_output(int first, int second) {
    return first == second || (is_default_output(first) && is_default_output(second));
}

int hfv_card_find(const char *endpoint, bool output, hfv_error *error) {
    const char *wanted = endpoint + strlen(HFV_CARD_PREFIX), *way = output ? "output" : "input";
    const bool by_default = strcmp(wanted, "default") == 0;
    int found = -1, fitting = 0;
    hfv_error names = {0};
    if (!*wanted) {
        hfv_fail_usage(error, "%s needs the name of a sound card, or audio:default", endpoint);
        return -1;
    }
    for (int index = 0; index < hfv_card_count(); index++) {
        const hfv_card_info card = hfv_card_info_of(index);
        if ((output ? card.outputs : card.inputs) == 0) continue;
        if (by_default ? (output ? card.default_output : card.default_input)
                       : strcmp(card.name, wanted) == 0)
            return index;
        if (by_default || !strcasestr(card.name, wanted)) continue;
        hfv_fail(&names, "%s%s'%s'", names.text, fitting++ ? ", " : "", card.name);
        found = index;
    }
    if (fitting == 1) return found;
    if (fitting)
        hfv_fail(error, "%s: more than one sound %s fits: %s", endpoint, way, names.text);
    else
        hfv_fail(error,
                 "%s: there is no such sound %s, or it is busy; see 'hfvoice "
                 "devices'. " HFV_CARD_HELD_ADVICE,
                 endpoint, way);
    return -1;
}
