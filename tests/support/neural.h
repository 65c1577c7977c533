/* Speech through the neural mode: at 16 kHz, over a signal at TEST_RATE_HZ. */
#ifndef HFV_TESTS_NEURAL_H
#define HFV_TESTS_NEURAL_H

#include "tests/support/hearing.h"

#include <hfvoice/transmitter.h>

typedef struct {
    test_hearing hearing; /* First, so that the usual callbacks can use it. */
    test_samples speech;
    double first_speech_s, call_s; /* How much had been pushed by then; infinite if never. */
} test_neural_hearing;

/* test_speech(), at 16 kHz. */
test_samples test_wide_speech(const char *name);
/* `call` may be NULL. */
hfv_tx_config test_neural_sender(const char *call);
/* Adds a transmission of `speech` to `signal`, at about TEST_SIGNAL_DBFS. */
void test_send_neural(hfv_tx_config config, test_samples speech, test_samples *signal);
/* Listens for every waveform. */
hfv_rx_config test_neural_receiver(bool live);
test_neural_hearing test_hear_neural(hfv_rx_config config, test_samples signal, size_t block);
void test_neural_hearing_free(test_neural_hearing *heard);
double test_wide_stoi(test_samples reference, test_samples heard);

#endif
