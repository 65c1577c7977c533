/* Soft decoding of any short binary linear code by ordered statistics, with box-and-match search.
 */
#ifndef HFV_FEC_OSD_H
#define HFV_FEC_OSD_H

#include <stdint.h>

enum {
    HFV_OSD_MAX_DATA_BITS = 128,
    HFV_OSD_MAX_CHECK_BITS = 128,
    /* Efforts 0 to 4 find up to 0, 3, 4, 5 and 6 wrong bits among the most reliable ones. */
    HFV_OSD_MAX_EFFORT = 4
};

typedef struct hfv_osd hfv_osd;

/* Completes a word that begins with its data bits. */
typedef void hfv_osd_encode_fn(uint8_t *word);

typedef struct {
    float discrepancy; /* The sum of the log-ratios' sizes where the word contradicts them. */
    /* A cautious estimate of the chance that the word is wrong, which counts the words not searched
     * and forgives log-ratios that are too large or too small. Random signs give a doubt below p
     * less often than p. */
    double doubt;
} hfv_osd_result;

/* NULL without memory. */
hfv_osd *hfv_osd_create(int bits, int data_bits, hfv_osd_encode_fn *encode);
/* Writes the best word found. It tries each effort up to `effort`, and stops once it is certain. */
hfv_osd_result hfv_osd_decode(hfv_osd *osd, const float *log_ratios, int effort, uint8_t *word);
void hfv_osd_destroy(hfv_osd *osd); /* Accepts NULL. */

#endif
