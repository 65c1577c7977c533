#include "tests/commands/wav_speech.h"

#include "tests/support/converter.h"

#include <criterion/criterion.h>
#include <sndfile.h>
#include <stdlib.h>

test_samples test_wav_speech(const char *path) {
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    cr_assert(file && info.samplerate == HFV_SPEECH_RATE_HZ && info.channels == 1, "%s", path);
    test_samples speech = {0};
    float block[1024];
    for (sf_count_t count; (count = sf_read_float(file, block, 1024)) > 0;)
        test_keep_samples(&speech, block, (size_t)count);
    sf_close(file);
    return speech;
}

double test_wav_stoi(const char *path) {
    const test_samples spoken = test_wav_speech(getenv("SPEECH"));
    const double stoi = test_converter_stoi(spoken, test_wav_speech(path));
    free(spoken.data);
    return stoi;
}
