/* Tells a voice, or any other signal, from the noise of an empty channel. */
#ifndef HFV_APPS_TALK_KEYER_VOICE_DETECTOR_H
#define HFV_APPS_TALK_KEYER_VOICE_DETECTOR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct hfv_voice_detector hfv_voice_detector;

hfv_voice_detector *hfv_voice_detector_create(double rate_hz); /* NULL without memory. */
void hfv_voice_detector_reset(hfv_voice_detector *detector);
/* Whether there has been one since the last reset. */
bool hfv_voice_detector_push(hfv_voice_detector *detector, const float *samples, size_t count);
void hfv_voice_detector_destroy(hfv_voice_detector *detector); /* Accepts NULL. */

#endif
