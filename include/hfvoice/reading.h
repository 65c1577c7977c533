/** @file
 * Readings of STANAG 4197 and 4479: the ways in which another sender may differ from this one.
 * docs/readings.md explains each name.
 */
#ifndef HFVOICE_READING_H
#define HFVOICE_READING_H

#include <hfvoice/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HFV_READING_TEXT_SIZE 768 /**< Holds any list of names, with its final zero. */

/** A choice at each doubtful point. All zeros is our own reading; make others from their names. */
typedef struct {
    uint8_t choices[48];
} hfv_reading;

/** The name of each departure from our reading in turn, and then NULL. */
HFV_API const char *hfv_reading_name_at(size_t index);
/** Adds one departure. Fails with HFV_ERR_ARGUMENT if there is no such name, and with HFV_ERR_STATE
 * if `reading` already departs in another way at the same point. */
HFV_API hfv_status hfv_reading_add(hfv_reading *reading, const char *name);
/** Whether `reading` is one that the transmitter and the receiver accept. */
HFV_API bool hfv_reading_is_valid(const hfv_reading *reading);
/** Writes its departures with commas between them: nothing for our own reading. */
HFV_API void hfv_reading_text(const hfv_reading *reading, char text[HFV_READING_TEXT_SIZE]);

#ifdef __cplusplus
}
#endif
#endif
