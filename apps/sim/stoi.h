/* How intelligible degraded speech is, against its reference.
 *
 * STOI: Taal, Hendriks, Heusdens and Jensen, IEEE TASLP 19(7), 2011.
 * ESTOI: Jensen and Taal, IEEE/ACM TASLP 24(11), 2016. */
#ifndef HFV_APPS_SIM_STOI_H
#define HFV_APPS_SIM_STOI_H

#include <hfvoice/status.h>

#include <stddef.h>

#define HFV_STOI_RATE_HZ 10000 /* What it works at. */
#define HFV_STOI_LEAST_S 0.4
/* Below this ESTOI the two have nothing in common, and the delay that fits best is chance. */
#define HFV_RELATED_ESTOI 0.1

typedef struct {
    const float *samples;
    size_t count;
    double rate_hz; /* Zero means 8000. */
} hfv_clip;

typedef struct {
    double stoi, estoi;
    double delay_ms; /* How late the degraded speech is: by up to 3 s, or all that it is longer. */
    double level_db; /* Its level less the reference's, while the reference speaks. */
} hfv_stoi_score;

/* Finds the delay and scores the whole reference: speech missing from `degraded` counts as
 * silence. Gives HFV_ERR_ARGUMENT if the reference holds under HFV_STOI_LEAST_S of speech. */
hfv_status hfv_stoi(hfv_clip reference, hfv_clip degraded, hfv_stoi_score *score);
/* The same through the gentle resampling filter of the authors' own program. That moves the score
 * of full-band speech by about 0.002, and of speech whose top bands are empty by up to 0.015, and
 * its ESTOI by 0.1. Both rates must be given. */
hfv_status hfv_stoi_as_published(hfv_clip reference, hfv_clip degraded, hfv_stoi_score *score);

#endif
