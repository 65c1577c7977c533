#include "link/stanag4197/follow/payload_reading.h"

#include "dsp/maths.h"
#include "modem/stanag4197/frame_code.h"

enum { LAST_WORD_DIBIT = 34 /* The words' dibits lie symmetrically, from 0 to this. */ };

static const float departure_cost = 3; /* As ln of odds. */

static uint8_t mirrored_dibit(int dibit) {
    return (uint8_t)hfv_wrap(LAST_WORD_DIBIT - dibit, HFV_TONES);
}

/* The same layout, in the dibits as they are numbered with the spectrum the other way up. */
static hfv_frame_layout mirrored(hfv_frame_layout layout) {
    for (int i = 0; i < HFV_WORD_BITS; i++)
        layout.word_dibits[i] = mirrored_dibit(layout.word_dibits[i]);
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        layout.places[i] =
            (uint8_t)(2 * mirrored_dibit(layout.places[i] / 2) + layout.places[i] % 2);
    return layout;
}

void hfv_lock_mirror(hfv_lock *lock, const hfv_reading *reading) {
    const hfv_frame_layout old = hfv_frame_layout_of(&lock->reading);
    const hfv_frame_layout layout = hfv_frame_layout_of(reading);
    lock->rotation = hfv_layout_frame(&layout, HFV_TONES - 1 - LAST_WORD_DIBIT -
                                                   hfv_layout_rotation(&old, lock->rotation));
    lock->reading = *reading;
    lock->sync.inverted = !lock->sync.inverted;
    lock->sync.offset_hz = -lock->sync.offset_hz;
    lock->drift_hz_per_s.value = -lock->drift_hz_per_s.value;
}

typedef struct {
    const hfv_payload_sample *sample;
    const hfv_reading_question *question;
    hfv_check_table checks;
    hfv_reading_rival best;
    float present, most, second; /* The last two less the cost of their departures. */
} contest;

static void enter(contest *field, const hfv_reading *reading, bool is_mirrored, int origin) {
    const hfv_reading_question *question = field->question;
    const hfv_frame_layout plain = hfv_frame_layout_of(reading);
    const hfv_frame_layout layout = is_mirrored ? mirrored(plain) : plain;
    /* Speech is the same whatever the chain's symbols, and from whichever frame. */
    const bool speech = question->speech && (origin == 0 || origin == HFV_ANY_ORIGIN) &&
                        reading->choices[HFV_POINT_SYMBOL_ORDER] ==
                            question->present.choices[HFV_POINT_SYMBOL_ORDER];
    const hfv_chain_reading chain = hfv_chain_reading_of(reading);
    float evidence = HFV_HOPELESS_EVIDENCE;
    if (speech) evidence = hfv_try_as_speech(field->sample, &layout, question->relabellings);
    if (question->chain)
        evidence =
            hfv_maxf(evidence, hfv_try_as_chain(field->sample, &layout, question->relabellings,
                                                &field->checks, &chain, origin));
    if (!is_mirrored && hfv_reading_distance(reading, &question->present) == 0) {
        field->present = evidence;
        return;
    }
    const float merit =
        evidence - departure_cost * (float)hfv_reading_distance(reading, &question->expected);
    field->second = hfv_maxf(field->second, hfv_minf(field->most, merit));
    if (merit <= field->most) return;
    field->most = merit;
    field->best = (hfv_reading_rival){*reading, is_mirrored, .evidence = evidence};
}

/* A chain shows where its frames were counted from, which the rotation may have hidden. */
static void enter_starts(contest *field, const hfv_reading *reading) {
    hfv_reading other = *reading;
    if (hfv_reading_count_reference(&other)) enter(field, &other, false, 1);
    if (hfv_reading_value(reading, HFV_POINT_ROTATION) == 0 &&
        hfv_reading_value(reading, HFV_POINT_REFERENCE_FRAMES) == 1 &&
        hfv_reading_set(&other, HFV_POINT_REFERENCE_FRAMES, 0))
        enter(field, &other, false, -1);
}

/* Enters the orders of a frame's bits that go with one reading of the Golay words. */
static void enter_orders(contest *field, const hfv_reading *code, bool is_mirrored) {
    const hfv_reading_question *question = field->question;
    const bool any_map = question->relabellings >> (HFV_INVERT_EARLIER | HFV_INVERT_LATER) & 1;
    hfv_reading reading = *code;
    do {
        /* Inverting every bit is also one of the maps. */
        if (any_map && reading.choices[HFV_POINT_FRAME_SIGN] != code->choices[HFV_POINT_FRAME_SIGN])
            continue;
        enter(field, &reading, is_mirrored, question->start_heard ? 0 : HFV_ANY_ORIGIN);
        if (question->start_heard) enter_starts(field, &reading);
    } while (hfv_reading_next(&reading, code, HFV_POINT_GOLAY_WORDS, HFV_POINT_SYMBOL_ORDER));
}

static void enter_codes(contest *field, bool is_mirrored) {
    hfv_reading start = field->question->present;
    const hfv_frame_layout present = hfv_frame_layout_of(&start);
    const hfv_frame_layout heard = is_mirrored ? mirrored(present) : present;
    if (is_mirrored && (present.tones_reversed ||
                        !hfv_reading_set(&start, HFV_POINT_ROTATION, HFV_TONES - present.step)))
        return;
    hfv_reading code = start;
    do {
        const hfv_frame_layout layout = hfv_frame_layout_of(&code);
        if (hfv_frame_codes_match(&layout, &heard)) enter_orders(field, &code, is_mirrored);
    } while (hfv_reading_next(&code, &start, HFV_POINT_GOLAY_GENERATOR, HFV_POINT_GOLAY_FIELDS));
}

hfv_reading_rival hfv_payload_find_rival(const hfv_payload_sample *sample,
                                         const hfv_reading_question *question) {
    contest field = {sample, question, .most = -INFINITY, .second = -INFINITY};
    if (question->chain) hfv_check_table_init(&field.checks);
    enter_codes(&field, false);
    if (question->may_be_mirrored) enter_codes(&field, true);
    field.best.gain = field.best.evidence - field.present;
    field.best.lead = field.most - field.second;
    return field.best;
}

bool hfv_payload_starts_odd(const hfv_payload_sample *sample, const hfv_reading *reading) {
    const hfv_frame_layout layout = hfv_frame_layout_of(reading);
    float sum = 0, size = 0;
    for (int frame = 0; frame < sample->count; frame++) {
        float log_ratios[HFV_FRAME_BITS];
        hfv_frame_relabel(&layout, sample->coded[frame], 0, log_ratios);
        const float sync = log_ratios[HFV_FRAME_BITS - 1];
        sum += (sample->first + frame) % 2 ? sync : -sync;
        size += fabsf(sync);
    }
    return sum > 0.8f * size;
}

int hfv_payload_fill(const hfv_progress *progress, const hfv_reading *reading) {
    const int usual = hfv_reading_value(reading, HFV_POINT_INTERLEAVER_FILL), least_bits = 200;
    const int64_t end =
        hfv_earlier(hfv_earlier(progress->confirmed, progress->read), HFV_EOT_FRAMES);
    int sum = 0, count = 0;
    for (int64_t frame = hfv_oldest_frame(progress); frame < end; frame++) {
        float coded[HFV_CODED_BITS], log_ratios[HFV_FRAME_BITS];
        hfv_demodulator_coded(progress->demod, frame, coded);
        if (!hfv_coded_bits_are_clear(coded)) continue;
        hfv_demodulator_log_ratios(progress->demod, frame, log_ratios);
        for (int i = 0; i < HFV_FRAME_BITS; i++) {
            if (!hfv_symbol_is_fill(frame * HFV_FRAME_SYMBOLS + i / HFV_RS_SYMBOL_BITS)) continue;
            sum += log_ratios[i] < 0 ? -1 : 1;
            count++;
        }
    }
    if (count < least_bits) return usual;
    const double mean = (double)sum / count;
    return fabs(mean - round(mean)) < 0.3 ? (int)round(mean) : usual;
}
