#include "apps/talk/web/server/message.h"

#include "dsp/maths.h"

#include <cjson/cJSON.h>
#include <ctype.h>
#include <string.h>

typedef enum { TEXT, NUMBER, WHOLE, SWITCH } field_kind;

typedef struct {
    const char *name;
    size_t offset, size;
    field_kind kind;
    unsigned needed_by, allowed_in; /* Sets of verbs. */
    double low, high;
} field;

static const char *const verbs[] = {
    [HFV_WEB_KEY] = "key",     [HFV_WEB_TEST] = "test",   [HFV_WEB_PLAY] = "play",
    [HFV_WEB_HOLD] = "hold",   [HFV_WEB_UNKEY] = "unkey", [HFV_WEB_DROP] = "drop",
    [HFV_WEB_MODE] = "mode",   [HFV_WEB_TUNE] = "tune",   [HFV_WEB_REPLAY] = "replay",
    [HFV_WEB_BAND] = "band",   [HFV_WEB_SAVE] = "save",   [HFV_WEB_PATH] = "path",
    [HFV_WEB_SOUND] = "sound", [HFV_WEB_NET] = "net",     [HFV_WEB_RIG] = "rig",
    [HFV_WEB_LOG] = "log"};

#define FIELD(member, kind_)                                                                       \
    .name = #member, .offset = offsetof(hfv_web_order, member),                                    \
    .size = sizeof((hfv_web_order *)0)->member, .kind = (kind_)
#define VERB(name) (1u << HFV_WEB_##name)

static const field fields[] = {
    {FIELD(beat, TEXT), .needed_by = VERB(KEY) | VERB(TEST) | VERB(PLAY) | VERB(HOLD)},
    {FIELD(mode, TEXT), .needed_by = VERB(MODE)},
    {FIELD(dial_hz, NUMBER), .needed_by = VERB(TUNE), .low = 1e3, .high = 1e11},
    {FIELD(number, WHOLE), .needed_by = VERB(PLAY) | VERB(REPLAY), .low = 1, .high = 1e9},
    {FIELD(on, SWITCH), .needed_by = VERB(BAND) | VERB(SOUND)},
    {FIELD(own, SWITCH), .allowed_in = VERB(DROP)},
    {FIELD(repeat, SWITCH), .allowed_in = VERB(PLAY)},
    {FIELD(call, TEXT), .needed_by = VERB(LOG), .allowed_in = VERB(SAVE)},
    {FIELD(mic, TEXT), .allowed_in = VERB(SAVE)},
    {FIELD(speaker, TEXT), .allowed_in = VERB(SAVE)},
    {FIELD(radio, TEXT), .allowed_in = VERB(SAVE)},
    {FIELD(level_dbfs, NUMBER), .allowed_in = VERB(SAVE), .low = -80, .high = 0},
    {FIELD(mic_gain_db, NUMBER), .allowed_in = VERB(SAVE), .low = -40, .high = 40},
    {FIELD(speaker_gain_db, NUMBER), .allowed_in = VERB(SAVE), .low = -40, .high = 40},
    {FIELD(snr_db, NUMBER), .needed_by = VERB(PATH), .low = -20, .high = 60},
    {FIELD(spread_hz, NUMBER), .needed_by = VERB(PATH), .high = 10},
    {FIELD(parrot, SWITCH), .allowed_in = VERB(PATH)}};

static bool take_text(const field *one, const char *text, char *place, hfv_error *error) {
    if (!text || !*text || strlen(text) >= one->size)
        return hfv_fail(error, "%s must be a text of 1 to %zu bytes", one->name, one->size - 1);
    for (const char *letter = text; *letter; letter++)
        if (iscntrl((unsigned char)*letter))
            return hfv_fail(error, "%s may hold no control characters", one->name);
    memcpy(place, text, strlen(text) + 1);
    return true;
}

static bool take_field(const field *one, const cJSON *value, void *place, hfv_error *error) {
    if (one->kind == TEXT) return take_text(one, cJSON_GetStringValue(value), place, error);
    if (one->kind == SWITCH) {
        *(bool *)place = cJSON_IsTrue(value);
        return cJSON_IsBool(value) || hfv_fail(error, "%s must be true or false", one->name);
    }
    const double number = *(double *)place = cJSON_GetNumberValue(value); /* Or NaN. */
    return (number >= one->low && number <= one->high &&
            (one->kind == NUMBER || number == floor(number))) ||
           hfv_fail(error, "%s must be a %snumber from %g to %g", one->name,
                    one->kind == WHOLE ? "whole " : "", one->low, one->high);
}

static bool take_object(const cJSON *object, hfv_web_order *order, hfv_error *error) {
    const char *name = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, "order"));
    if (!name) return hfv_fail(error, "a message is one JSON object that names an order");
    size_t verb = 0;
    while (verb < HFV_COUNT(verbs) && strcmp(name, verbs[verb]) != 0) verb++;
    if (verb == HFV_COUNT(verbs)) return hfv_fail(error, "there is no order '%.40s'", name);
    order->verb = (hfv_web_verb)verb;

    int taken = 1;
    for (const field *one = fields; one < fields + HFV_COUNT(fields); one++) {
        void *place = (char *)order + one->offset;
        if (one->kind == NUMBER || one->kind == WHOLE) *(double *)place = NAN;
        const cJSON *value = cJSON_GetObjectItemCaseSensitive(object, one->name);
        if (!value && one->needed_by >> verb & 1)
            return hfv_fail(error, "%s needs %s", name, one->name);
        if (!value || !((one->needed_by | one->allowed_in) >> verb & 1)) continue;
        if (!take_field(one, value, place, error)) return false;
        taken++;
    }
    return taken == cJSON_GetArraySize(object) ||
           hfv_fail(error, "%s has a field twice, or one that it does not take", name);
}

bool hfv_web_order_parse(const char *bytes, size_t count, hfv_web_order *order, hfv_error *error) {
    *order = (hfv_web_order){0};
    if (count > HFV_WEB_MESSAGE_BYTES)
        return hfv_fail(error, "a message may have %d bytes", HFV_WEB_MESSAGE_BYTES);
    char text[HFV_WEB_MESSAGE_BYTES + 1] = "";
    memcpy(text, bytes, count);
    /* cJSON would quietly end a text at either kind of NUL. */
    if (strlen(text) != count || strstr(text, "\\u0000"))
        return hfv_fail(error, "a message may hold no NUL");
    cJSON *object = cJSON_ParseWithOpts(text, NULL, true);
    const bool taken = take_object(cJSON_IsObject(object) ? object : NULL, order, error);
    cJSON_Delete(object);
    return taken;
}
