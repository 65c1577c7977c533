#include "radio/formats/auxi.h"

#include "radio/formats/pcm.h"
#include "radio/io/utc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { STOP_TIME_AT = 16, CENTER_AT = 32, RCVR_TIME_AT = 8, MAX_XML_BYTES = 8192 };

/* Windows' SYSTEMTIME: eight 16-bit fields, of which the third is the weekday. */
static double read_time(const uint8_t *bytes) {
    return hfv_utc_from_date(&(hfv_date){
        .year = hfv_le16(bytes),
        .month = hfv_le16(bytes + 2),
        .day = hfv_le16(bytes + 6),
        .hour = hfv_le16(bytes + 8),
        .minute = hfv_le16(bytes + 10),
        .second = hfv_le16(bytes + 12) + hfv_le16(bytes + 14) / 1000.0,
    });
}

static void write_time(uint8_t *bytes, double utc_s) {
    const hfv_date date = hfv_utc_to_date(utc_s);
    const int milliseconds = (int)lround(date.second * 1000);
    const int fields[8] = {date.year, date.month,  date.weekday,        date.day,
                           date.hour, date.minute, milliseconds / 1000, milliseconds % 1000};
    for (size_t i = 0; i < 8; i++) bytes = hfv_put_le(bytes, (uint64_t)fields[i], 2);
}

static const char *text_after(const char *text, const char *marker) {
    const char *found = strstr(text, marker);
    return found ? found + strlen(marker) : "";
}

static hfv_auxi parse_xml(const uint8_t *body, size_t size) {
    /* The attributes wanted are ASCII, which is what is left of UTF-16 without its zeros. */
    char text[MAX_XML_BYTES];
    size_t length = 0;
    for (size_t i = 0; i < size && length < sizeof text - 1; i++)
        if (body[i]) text[length++] = (char)body[i];
    text[length] = '\0';
    hfv_auxi auxi = {strtod(text_after(text, "RadioCenterFreq=\""), NULL), NAN};
    struct tm start = {0};
    if (strptime(text_after(text, "CurrentTimeUTC=\""), "%d-%m-%Y %H:%M:%S", &start))
        auxi.utc_s = (double)timegm(&start);
    return auxi;
}

hfv_auxi hfv_auxi_parse(const uint8_t *body, size_t size) {
    hfv_auxi auxi = {NAN, NAN};
    if (size < CENTER_AT + 4) return auxi;
    if (body[0] == '<' || hfv_le16(body) == 0xfeff)
        auxi = parse_xml(body, size);
    else
        auxi = (hfv_auxi){hfv_le32(body + CENTER_AT), read_time(body)};
    if (!(auxi.center_hz > 0 && auxi.center_hz < 1e12)) auxi.center_hz = NAN;
    return auxi;
}

/* Three 32-bit fields begin it: the centre, an index of the rate, and the start in Unix time. */
hfv_auxi hfv_rcvr_parse(const uint8_t *body, size_t size) {
    if (size < RCVR_TIME_AT + 4) return (hfv_auxi){NAN, NAN};
    const uint32_t center_hz = hfv_le32(body);
    return (hfv_auxi){center_hz ? center_hz : (double)NAN,
                      hfv_utc_if_plausible(hfv_le32(body + RCVR_TIME_AT))};
}

void hfv_auxi_write(const hfv_auxi *auxi, double length_s, uint8_t body[HFV_AUXI_BYTES]) {
    memset(body, 0, HFV_AUXI_BYTES);
    if (!isnan(auxi->utc_s)) {
        write_time(body, auxi->utc_s);
        write_time(body + STOP_TIME_AT, auxi->utc_s + length_s);
    }
    if (auxi->center_hz > 0 && auxi->center_hz <= UINT32_MAX)
        hfv_put_le(body + CENTER_AT, (uint64_t)llround(auxi->center_hz), 4);
}
