#include "radio/formats/kiwi.h"

#include "radio/io/utc.h"

#include <math.h>
#include <stdio.h>

enum {
    UNUSABLE_STAMPS = 2, /* The first ones were made before the recording began. */
    NO_FIX = 255,
    BLOCK_HEADER_BYTES = 8 + HFV_KIWI_STAMP_BYTES + 8,
    PIPE_SURVEY_BLOCKS = 12,
    MIN_GAP_FRAMES = 64
};

static const double week_length_s = 7 * 86400;
/* A GPS week began at this UTC, counting the 18 leap seconds that have stood since 2017. */
static const double some_week_start_utc_s = 315964800 - 18;
static const double max_rate_error = 1e-3;
static const double max_gap_s = 60; /* A longer one is a pause, and is not filled. */
static const double max_clock_error_s = 600;

/* Gives the stamp's second of the week, or 0 if it is not to be used. */
static double read_stamp(hfv_kiwi_clock *clock, const uint8_t *stamp) {
    const double week_s = hfv_le32(stamp + 2) + 1e-9 * hfv_le32(stamp + 6);
    if (clock->seen < UNUSABLE_STAMPS) {
        clock->seen++;
        return 0;
    }
    return stamp[0] != NO_FIX && week_s < week_length_s ? week_s : 0;
}

/* A stamp does not say which week it is in: the name or, for a pipe, the clock must. */
static double resolve_week(const hfv_recording *recording, double week_s) {
    const bool from_clock = isnan(recording->named.utc_s) && !recording->input->regular;
    const double near_s = from_clock ? hfv_utc_now() : recording->named.utc_s;
    const double error_s = remainder(some_week_start_utc_s + week_s - near_s, week_length_s);
    return from_clock && fabs(error_s) > max_clock_error_s ? NAN : near_s + error_s;
}

void hfv_kiwi_survey(hfv_recording *recording) {
    hfv_input *input = recording->input;
    const size_t frame_bytes = hfv_recording_frame_bytes(recording);
    hfv_kiwi_clock clock = {0};
    double first_week_s = 0, first_position = 0, timed_frames = 0, timed_s = 0;
    uint64_t position = 0;
    size_t at = 0;
    for (unsigned blocks = 0; input->regular || blocks < PIPE_SURVEY_BLOCKS; blocks++) {
        if (!hfv_input_need(input, at + BLOCK_HEADER_BYTES) || !hfv_input_has(input, at, "kiwi") ||
            !hfv_input_has(input, at + BLOCK_HEADER_BYTES - 8, "data"))
            break;
        const double week_s = read_stamp(&clock, input->bytes + at + 8);
        const double frames = (double)(position - clock.position);
        const double elapsed_s = remainder(week_s - clock.week_s, week_length_s);
        const bool unbroken =
            fabs(elapsed_s * recording->rate_hz - frames) < max_rate_error * frames;
        if (week_s > 0 && clock.week_s > 0 && unbroken) {
            if (timed_s == 0) {
                first_week_s = clock.week_s;
                first_position = (double)clock.position;
            }
            timed_frames += frames;
            timed_s += elapsed_s;
        }
        clock.week_s = week_s;
        clock.position = position;
        const uint32_t size = hfv_le32(input->bytes + at + BLOCK_HEADER_BYTES - 4);
        position += size / frame_bytes;
        at += BLOCK_HEADER_BYTES + (size_t)size;
    }
    recording->iq_because = "its GNSS stamps";
    if (input->regular && at > 0)
        recording->frames =
            round((double)(input->size - input->position) * (double)position / (double)at);
    if (timed_s == 0) return;
    recording->rate_hz = timed_frames / timed_s;
    recording->utc_s = resolve_week(recording, first_week_s) - first_position / recording->rate_hz;
}

void hfv_kiwi_follow(hfv_kiwi_clock *clock, const uint8_t stamp[HFV_KIWI_STAMP_BYTES],
                     hfv_recording *recording, hfv_block *block) {
    const double week_s = read_stamp(clock, stamp);
    if (week_s == 0) return;
    const double missing = remainder(week_s - clock->week_s, week_length_s) * recording->rate_hz -
                           (double)(recording->position + block->gap - clock->position);
    const double missing_s = missing / recording->rate_hz;
    /* Stamps that stand still or run back say nothing about the samples. */
    if (clock->week_s > 0 && missing >= MIN_GAP_FRAMES) {
        hfv_endpoint_warn(
            &recording->input->options, "%s: its GNSS stamps show %.3f s missing at %.2f s",
            recording->input->name, missing_s, (double)recording->position / recording->rate_hz);
        if (missing_s <= max_gap_s) {
            block->gap += (uint64_t)llround(missing);
        } else {
            block->retuned = true;
            recording->utc_s += missing_s;
        }
    }
    clock->week_s = week_s;
    clock->position = recording->position + block->gap;
}
