/* Times as seconds since 1970 in UTC; NaN where there is none. */
#ifndef HFV_RADIO_IO_UTC_H
#define HFV_RADIO_IO_UTC_H

#include <stdbool.h>

typedef struct {
    int year, month, day, hour, minute; /* Months and days count from 1. */
    double second;
    int weekday; /* From 0 on Sunday. Only given, never read. */
} hfv_date;

#define HFV_UTC_TEXT_SIZE 32

double hfv_utc_now(void);
double hfv_steady_seconds(void); /* For intervals: this clock is never set. */

/* NaN unless it is a real date from 1980 to 2199. */
double hfv_utc_from_date(const hfv_date *date);
double hfv_utc_if_plausible(double utc_s); /* Likewise, for a clock that may never have been set. */
hfv_date hfv_utc_to_date(double utc_s);    /* To the millisecond. */

/* RFC 3339, such as "2025-03-14T18:30:00.250Z". */
double hfv_utc_parse(const char *text);
void hfv_utc_format(double utc_s, char text[HFV_UTC_TEXT_SIZE]);

#endif
