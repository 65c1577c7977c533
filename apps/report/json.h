/* Builds the JSON objects of results. Like cJSON's own functions, these accept a NULL object, so
 * that running out of memory shows only once, when it is printed. */
#ifndef HFV_APPS_REPORT_JSON_H
#define HFV_APPS_REPORT_JSON_H

#include <cjson/cJSON.h>

/* {"event": name} */
cJSON *hfv_json_event(const char *name);
/* NULL becomes null. Bytes that are not UTF-8 are replaced. */
void hfv_json_add_text(cJSON *object, const char *name, const char *text);
/* NaN and infinity become null. */
void hfv_json_add_number(cJSON *object, const char *name, double value, int decimals);
/* The object on one line that cannot steer a terminal, for the caller to free; or NULL. */
char *hfv_json_line(const cJSON *object);

#endif
