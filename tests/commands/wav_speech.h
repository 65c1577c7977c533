/* Reads back the speech that a command wrote. */
#ifndef HFV_TESTS_COMMANDS_WAV_SPEECH_H
#define HFV_TESTS_COMMANDS_WAV_SPEECH_H

#include "tests/support/samples.h"

/* Fails the test unless the file is 8 kHz mono. Free the result's `data`. */
test_samples test_wav_speech(const char *path);
/* The file's STOI against $SPEECH. */
double test_wav_stoi(const char *path);

#endif
