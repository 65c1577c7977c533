#include "radio/io/utc.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double hfv_utc_now(void) {
    return read_clock(CLOCK_REALTIME);
}

double hfv_steady_seconds(void) {
    return read_clock(CLOCK_MONOTONIC);
}

double hfv_utc_from_date(const hfv_date *date) {
    if (date->year < 1980 || date->year > 2199 || !(date->second >= 0 && date->second < 61))
        return NAN;
    struct tm parts = {.tm_year = date->year - 1900,
                       .tm_mon = date->month - 1,
                       .tm_mday = date->day,
                       .tm_hour = date->hour,
                       .tm_min = date->minute};
    const time_t minute_start = timegm(&parts);
    /* timegm() carries a field that is out of range into the next. */
    const bool real = parts.tm_mon == date->month - 1 && parts.tm_mday == date->day &&
                      parts.tm_hour == date->hour && parts.tm_min == date->minute;
    return real ? (double)minute_start + date->second : NAN;
}

double hfv_utc_if_plausible(double utc_s) {
    static const double year_1980_s = 315532800, year_2200_s = 7258118400;
    return utc_s >= year_1980_s && utc_s < year_2200_s ? utc_s : (double)NAN;
}

hfv_date hfv_utc_to_date(double utc_s) {
    const double milliseconds = round(utc_s * 1000);
    const time_t whole = (time_t)floor(milliseconds / 1000);
    struct tm parts = {0};
    gmtime_r(&whole, &parts);
    return (hfv_date){.year = parts.tm_year + 1900,
                      .month = parts.tm_mon + 1,
                      .day = parts.tm_mday,
                      .hour = parts.tm_hour,
                      .minute = parts.tm_min,
                      .second = parts.tm_sec + (milliseconds - 1000 * (double)whole) / 1000,
                      .weekday = parts.tm_wday};
}

double hfv_utc_parse(const char *text) {
    struct tm parts = {0}, zone = {0};
    const char *seconds = strptime(text, "%Y-%m-%dT%H:%M:", &parts);
    if (!seconds) return NAN;
    char *rest;
    const hfv_date date = {.year = parts.tm_year + 1900,
                           .month = parts.tm_mon + 1,
                           .day = parts.tm_mday,
                           .hour = parts.tm_hour,
                           .minute = parts.tm_min,
                           .second = strtod(seconds, &rest)};
    if (rest == seconds || (*rest && !strptime(rest, "%z", &zone))) return NAN;
    return hfv_utc_from_date(&date) - (double)zone.tm_gmtoff;
}

void hfv_utc_format(double utc_s, char text[HFV_UTC_TEXT_SIZE]) {
    const long long milliseconds = llround(utc_s * 1000);
    const time_t whole = (time_t)(milliseconds / 1000);
    struct tm parts = {0};
    gmtime_r(&whole, &parts);
    const size_t length = strftime(text, HFV_UTC_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(text + length, HFV_UTC_TEXT_SIZE - length, ".%03lldZ", milliseconds % 1000);
}
