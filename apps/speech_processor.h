/* What an SSB transmitter does to speech before its mixer: a filter from 300 to 2700 Hz, and a
 * compressor that raises the average power under a fixed peak envelope. */
#ifndef HFV_APPS_SPEECH_PROCESSOR_H
#define HFV_APPS_SPEECH_PROCESSOR_H

#include <hfvoice/vocoder.h>

enum { HFV_SPEECH_PROCESSOR_DELAY = 144 }; /* In samples. */

typedef struct hfv_speech_processor hfv_speech_processor;

/* The envelope of what it gives never passes `peak_dbfs`. NULL without memory. */
hfv_speech_processor *hfv_speech_processor_create(double peak_dbfs, hfv_samples_fn *on_audio,
                                                  void *user);
/* Takes 8 kHz speech, and gives as many samples. An hfv_samples_fn, with the processor as `user`.
 */
void hfv_speech_processor_push(void *user, const float *speech, size_t count);
/* Gives out what is held, which is as long as the delay. The talker's level is remembered. */
void hfv_speech_processor_finish(hfv_speech_processor *processor);
void hfv_speech_processor_destroy(hfv_speech_processor *processor); /* Accepts NULL. */

#endif
