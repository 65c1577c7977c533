#include "apps/rx/record.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static_assert(sizeof(hfv_record) <= HFV_MAX_RECORD_BYTES, "a record must fit the sequencer");

static size_t payload_size(const hfv_record *record) {
    switch (record->kind) {
    case HFV_RECORD_START:
    case HFV_RECORD_END:
    case HFV_RECORD_FRAMES_BEGIN:
    case HFV_RECORD_DIBITS_BEGIN:
    case HFV_RECORD_SOFT_BEGIN: return sizeof record->transmission;
    case HFV_RECORD_DONE: return sizeof record->recording;
    case HFV_RECORD_SPEECH_END: return 0;
    case HFV_RECORD_FRAME: return sizeof record->frame;
    case HFV_RECORD_SOFT: return sizeof record->soft;
    case HFV_RECORD_SPEECH:
        return offsetof(hfv_speech_record, samples) + record->speech.count * sizeof(float);
    default: return strlen(record->text) + 1;
    }
}

cJSON *hfv_record_end_event(const hfv_transmission_record *ended) {
    cJSON *event = hfv_heard_end_event(&ended->heard);
    if (ended->saved_name[0]) hfv_json_add_text(event, "saved_as", ended->saved_name);
    return event;
}

void hfv_record_put(hfv_sequencer *sequencer, size_t lane, const hfv_record *record) {
    hfv_sequencer_put(sequencer, lane, record, offsetof(hfv_record, text) + payload_size(record));
}

void hfv_outlet_print(const hfv_outlet *outlet, hfv_record_kind kind, const char *format, ...) {
    hfv_record record = {.kind = kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(record.text, sizeof record.text, format, arguments);
    va_end(arguments);
    hfv_record_put(outlet->sequencer, outlet->lane, &record);
}
