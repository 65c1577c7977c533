#include "radio/formats/sigmf.h"

#include "dsp/maths.h"
#include "radio/io/utc.h"

#include <cJSON.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const cJSON *member(const cJSON *object, const char *name) {
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

static double number(const cJSON *object, const char *name) {
    return cJSON_GetNumberValue(member(object, name));
}

static double frequency(const cJSON *object, const char *name) {
    const double value_hz = number(object, name);
    return fabs(value_hz) < 1e12 ? value_hz : NAN;
}

static uint64_t count(const cJSON *object, const char *name) {
    return (uint64_t)hfv_clamp(number(object, name), 0, 0x1p53);
}

static const char *text(const cJSON *object, const char *name) {
    const char *value = cJSON_GetStringValue(member(object, name));
    return value ? value : "";
}

static bool parse_datatype(hfv_sigmf_meta *meta, const char *datatype) {
    static const struct {
        const char *name;
        hfv_pcm_type type;
    } types[] = {{"f32", HFV_PCM_F32}, {"f64", HFV_PCM_F64},      {"i32", HFV_PCM_S32},
                 {"i16", HFV_PCM_S16}, {"u32", HFV_PCM_U32},      {"u16", HFV_PCM_U16},
                 {"i8", HFV_PCM_S8},   {"u8", HFV_PCM_U8_CENTRED}};
    if (datatype[0] != 'c' && datatype[0] != 'r') return false;
    meta->complex_samples = datatype[0] == 'c';
    for (size_t i = 0; i < HFV_COUNT(types); i++) {
        const size_t length = strlen(types[i].name);
        if (strncmp(datatype + 1, types[i].name, length) != 0) continue;
        const char *order = datatype + 1 + length;
        meta->pcm = (hfv_pcm){types[i].type, strcmp(order, "_be") == 0};
        return meta->pcm.big_endian || strcmp(order, "_le") == 0 || *order == '\0';
    }
    return false;
}

static bool parse_global(hfv_sigmf_meta *meta, const cJSON *global, const char *name,
                         hfv_error *error) {
    const char *datatype = text(global, "core:datatype");
    if (!*datatype) return hfv_fail(error, "%s: its SigMF metadata has no core:datatype", name);
    if (!parse_datatype(meta, datatype))
        return hfv_fail(error, "%s: \"%.40s\" is not a SigMF core:datatype", name, datatype);
    const double channels = number(global, "core:num_channels");
    meta->channels = isnan(channels) ? 1 : (unsigned)hfv_clamp(channels, 0, 1e9);
    meta->rate_hz = number(global, "core:sample_rate");
    meta->trailing_bytes = count(global, "core:trailing_bytes");
    /* The specification keeps the dataset in the folder of its metadata. */
    snprintf(meta->dataset, sizeof meta->dataset, "%s",
             hfv_path_base(text(global, "core:dataset")));
    return true;
}

/* Sample numbers count from the start of the whole recording, of which this may be a later part. */
static hfv_sigmf_capture parse_capture(const cJSON *item, uint64_t offset, double rate_hz) {
    const uint64_t start = count(item, "core:sample_start");
    hfv_sigmf_capture capture = {.center_hz = frequency(item, "core:frequency"),
                                 .utc_s = hfv_utc_parse(text(item, "core:datetime"))};
    if (start < offset) {
        capture.utc_s = hfv_utc_if_plausible(capture.utc_s + (double)(offset - start) / rate_hz);
    } else {
        capture.first_sample = start - offset;
        capture.header_bytes = count(item, "core:header_bytes");
    }
    return capture;
}

static bool parse_captures(hfv_sigmf_meta *meta, const cJSON *captures, uint64_t offset,
                           const char *name, hfv_error *error) {
    meta->captures[0] = (hfv_sigmf_capture){.center_hz = NAN, .utc_s = NAN};
    meta->capture_count = 1;
    const cJSON *item;
    cJSON_ArrayForEach(item, captures) {
        const hfv_sigmf_capture capture = parse_capture(item, offset, meta->rate_hz);
        const uint64_t previous = meta->captures[meta->capture_count - 1].first_sample;
        if (capture.first_sample < previous)
            return hfv_fail(error, "%s: its SigMF captures are out of order", name);
        meta->capture_count += capture.first_sample > previous;
        meta->captures[meta->capture_count - 1] = capture;
    }
    return true;
}

static hfv_sigmf_meta *parse(const cJSON *root, const char *name, hfv_error *error) {
    const cJSON *captures = member(root, "captures"), *annotations = member(root, "annotations");
    const size_t most_captures = (size_t)cJSON_GetArraySize(captures) + 1;
    hfv_sigmf_meta *meta = calloc(1, sizeof *meta + most_captures * sizeof meta->captures[0]);
    if (!meta) {
        hfv_fail(error, "%s: out of memory", name);
        return NULL;
    }
    meta->marked_low_hz = meta->marked_high_hz = NAN;
    const cJSON *item;
    cJSON_ArrayForEach(item, annotations) {
        meta->marked_low_hz = fmin(meta->marked_low_hz, frequency(item, "core:freq_lower_edge"));
        meta->marked_high_hz = fmax(meta->marked_high_hz, frequency(item, "core:freq_upper_edge"));
    }
    const cJSON *global = member(root, "global");
    if (parse_global(meta, global, name, error) &&
        parse_captures(meta, captures, count(global, "core:offset"), name, error))
        return meta;
    free(meta);
    return NULL;
}

hfv_sigmf_meta *hfv_sigmf_meta_read(hfv_input *input, uint64_t size, hfv_error *error) {
    /* cJSON keeps the place of its last error in a global. */
    static pthread_mutex_t parsing = PTHREAD_MUTEX_INITIALIZER;
    const size_t wanted = size > HFV_SIGMF_MAX_META_BYTES ? HFV_SIGMF_MAX_META_BYTES + 1 : size;
    char *json = malloc(wanted + 1);
    const size_t length = json ? hfv_input_read(input, json, wanted) : 0;
    pthread_mutex_lock(&parsing);
    cJSON *root = length > HFV_SIGMF_MAX_META_BYTES ? NULL : cJSON_ParseWithLength(json, length);
    pthread_mutex_unlock(&parsing);
    free(json);
    hfv_sigmf_meta *meta = root ? parse(root, input->name, error) : NULL;
    if (length > HFV_SIGMF_MAX_META_BYTES)
        hfv_fail(error, "%s: its SigMF metadata is larger than %d MiB", input->name,
                 HFV_SIGMF_MAX_META_BYTES >> 20);
    else if (!root && hfv_input_outcome(input, error) == HFV_READ_END)
        hfv_fail(error, "%s: its SigMF metadata is not valid JSON", input->name);
    cJSON_Delete(root);
    return meta;
}

char *hfv_sigmf_meta_print(bool iq, double rate_hz, const hfv_sigmf_capture *capture) {
    cJSON *root = cJSON_CreateObject();
    cJSON *global = cJSON_AddObjectToObject(root, "global");
    cJSON_AddStringToObject(global, "core:datatype", iq ? "cf32_le" : "rf32_le");
    cJSON_AddNumberToObject(global, "core:sample_rate", rate_hz);
    cJSON_AddStringToObject(global, "core:version", "1.0.0");
    cJSON_AddStringToObject(global, "core:recorder", "hfvoice");
    cJSON *first = cJSON_CreateObject();
    cJSON_AddNumberToObject(first, "core:sample_start", 0);
    if (!isnan(capture->center_hz))
        cJSON_AddNumberToObject(first, "core:frequency", capture->center_hz);
    if (!isnan(capture->utc_s)) {
        char time[HFV_UTC_TEXT_SIZE];
        hfv_utc_format(capture->utc_s, time);
        cJSON_AddStringToObject(first, "core:datetime", time);
    }
    const bool added = cJSON_AddItemToArray(cJSON_AddArrayToObject(root, "captures"), first);
    if (!added) cJSON_Delete(first);
    char *json = added && cJSON_AddArrayToObject(root, "annotations") ? cJSON_Print(root) : NULL;
    cJSON_Delete(root);
    return json;
}
