/* Follows the 16-tone data of Annex C, Figure 5, to its end. The standard defines no code for it,
 * so all that it gives is diagnostics. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_DATA_FRAMES_H
#define HFV_LINK_STANAG4197_FOLLOW_DATA_FRAMES_H

#include "link/delivery.h"
#include "modem/stanag4197/lock.h"

typedef struct hfv_data_frames hfv_data_frames;

/* NULL without memory. */
hfv_data_frames *hfv_data_frames_create(const hfv_baseband *baseband, hfv_delivery *delivery);
void hfv_data_frames_destroy(hfv_data_frames *data); /* Accepts NULL. */

/* `lock` is on the 16-tone frame before the first. */
void hfv_data_frames_start(hfv_data_frames *data, const hfv_lock *lock, double first_sample_s);
/* Works through the frames that have come. False once the signal has stayed away for too long. */
bool hfv_data_frames_run(hfv_data_frames *data);
bool hfv_data_frames_are_heard(const hfv_data_frames *data);
/* Gives the frames still held that end by the sample `limit`, and tells where the last one ends. */
double hfv_data_frames_finish(hfv_data_frames *data, double limit);

#endif
