#include "apps/report/json.h"

#include "apps/report/safe_text.h"

#include <math.h>
#include <stdlib.h>

cJSON *hfv_json_event(const char *name) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "event", name);
    return object;
}

void hfv_json_add_text(cJSON *object, const char *name, const char *text) {
    char *valid = text ? hfv_text_as_utf8(text) : NULL;
    if (valid)
        cJSON_AddStringToObject(object, name, valid);
    else
        cJSON_AddNullToObject(object, name);
    free(valid);
}

void hfv_json_add_number(cJSON *object, const char *name, double value, int decimals) {
    const double scale = pow(10, decimals);
    /* Adding zero turns -0 into 0. cJSON prints what is not finite as null. */
    cJSON_AddNumberToObject(object, name, round(value * scale) / scale + 0.0);
}

char *hfv_json_line(const cJSON *object) {
    char *plain = cJSON_PrintUnformatted(object);
    char *line = plain ? hfv_text_for_json_line(plain) : NULL;
    cJSON_free(plain);
    return line;
}
