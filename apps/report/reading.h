/* What a transmission shows of its sender's reading of the standards. */
#ifndef HFV_APPS_REPORT_READING_H
#define HFV_APPS_REPORT_READING_H

#include <hfvoice/receiver.h>

typedef struct {
    char names[HFV_READING_TEXT_SIZE];     /* Empty for our own reading. */
    char unsettled[HFV_READING_TEXT_SIZE]; /* The points that it could not show. */
    /* Those of `tx` that make such a signal. Empty for our own reading, or if none do. */
    char options[HFV_READING_TEXT_SIZE + 80];
} hfv_reading_report;

/* `phase_map` is the transmission's, as --phase-map takes it. */
hfv_reading_report hfv_reading_report_of(const hfv_transmission *signal, const char *phase_map);

#endif
