/* A search needs the exact pattern, and then the pattern again a frame or more later. Where a frame
 * is expected, one bit in eight of it may be wrong. */
#include "vocoder/irig/sync.h"

#include "dsp/maths.h"

/* The bits of pattern that must be seen, so that other data all but never passes for frames. */
enum { CONVINCING_BITS = 48 };
/* A slip is looked for over two frames, and the last pattern that confirms it may fill a third. */
enum { SLIP_FRAMES = 3 };
_Static_assert((CONVINCING_BITS - 1) / HFV_IRIG_MIN_SYNC_BITS + SLIP_FRAMES <=
                   HFV_IRIG_LOOK_AHEAD_FRAMES,
               "the shortest pattern needs the longest look-ahead");

typedef struct {
    const hfv_irig_format *format;
    const uint8_t *bytes;
    size_t bit_count;
} view;

static unsigned confirmations(const hfv_irig_format *format) {
    unsigned count = 1;
    while ((count + 1) * format->sync_bits < CONVINCING_BITS) count++;
    return count;
}

static bool has_room(view stream, size_t position) {
    return position + stream.format->sync_bits <= stream.bit_count;
}

static bool expected_pattern_at(view stream, size_t position) {
    const hfv_irig_format *format = stream.format;
    const uint64_t seen = hfv_irig_bits_at(format, stream.bytes, position, format->sync_bits);
    return (unsigned)__builtin_popcountll(seen ^ format->sync) <= format->sync_bits / 8;
}

/* The first place from `from` on with the exact pattern, or `to`. */
static size_t next_pattern(view stream, size_t from, size_t to) {
    const hfv_irig_format *format = stream.format;
    if (from >= to || !has_room(stream, from)) return to;
    const unsigned lead = format->sync_bits - 1;
    const uint64_t mask = UINT64_MAX >> (63 - lead);
    const size_t end = hfv_min_size(to, stream.bit_count - lead);
    uint64_t seen = hfv_irig_bits_at(format, stream.bytes, from, lead);
    for (size_t position = from; position < end;) {
        unsigned count = (unsigned)hfv_min_size(end - position, 64);
        const uint64_t fresh = hfv_irig_bits_at(format, stream.bytes, position + lead, count);
        for (; count > 0; count--, position++) {
            seen = (seen << 1 | (fresh >> (count - 1) & 1)) & mask;
            if (seen == format->sync) return position;
        }
    }
    return to;
}

/* A pattern in step with earlier frames needs no others. Near the stream's end there are fewer to
 * see, and one alone is believed if it opens the stream or frames have been found before. */
static bool is_confirmed(const hfv_irig_sync *sync, view stream, size_t position) {
    const uint64_t start = sync->window_start + position;
    if (sync->frames > 0 && (start - sync->expected) % sync->format->frame_bits == 0) return true;
    for (unsigned seen = 0; seen < confirmations(sync->format); seen++) {
        position += sync->format->frame_bits;
        if (!has_room(stream, position)) return seen > 0 || start == 0 || sync->frames > 0;
        if (!expected_pattern_at(stream, position)) return false;
    }
    return true;
}

/* The first place from `from` on where frames begin, or `to`. */
static size_t search(hfv_irig_sync *sync, view stream, size_t from, size_t to) {
    size_t position = next_pattern(stream, from, to);
    if (position < to && !sync->pattern_seen) {
        sync->pattern_seen = true;
        sync->first_pattern = sync->window_start + position;
    }
    while (position < to && !is_confirmed(sync, stream, position))
        position = next_pattern(stream, position + 1, to);
    return position;
}

/* Moves past the frame at `position`. False if the stream slipped within it, so that its words are
 * not where they belong. */
static bool advance(hfv_irig_sync *sync, view stream) {
    const size_t length = sync->format->frame_bits, start = sync->position;
    sync->position += length;
    if (!has_room(stream, sync->position) || expected_pattern_at(stream, sync->position))
        return true;
    /* One spoilt pattern is no slip, and a search might settle on data that imitates it. */
    const size_t after_next = start + 2 * length;
    if (has_room(stream, after_next) && expected_pattern_at(stream, after_next)) {
        sync->position = after_next;
        return true;
    }
    const size_t next = search(sync, stream, start + 1, after_next);
    sync->locked = next < after_next;
    if (sync->locked) sync->position = next;
    sync->spoilt += sync->locked;
    return !sync->locked;
}

/* What comes before the first frame found is taken for lost frames only as far back as a place in
 * step with it: the stream's first bit, or a pattern that nothing confirmed at the time. */
static uint64_t origin_of_frames(const hfv_irig_sync *sync, uint64_t first_found) {
    const uint64_t length = sync->format->frame_bits, phase = first_found % length;
    if (phase == 0) return 0;
    return sync->first_pattern % length == phase ? sync->first_pattern : first_found;
}

static hfv_irig_frame count_frame(hfv_irig_sync *sync, size_t position) {
    const uint64_t length = sync->format->frame_bits, start = sync->window_start + position;
    if (sync->frames == 0) sync->expected = origin_of_frames(sync, start);
    const uint64_t gap = start - sync->expected;
    const uint64_t fitting = (gap + length / 2) / length;
    const uint64_t lost = gap > 0 && fitting < sync->spoilt ? sync->spoilt : fitting;
    sync->spoilt = 0;
    sync->frames++;
    sync->expected = start + length;
    return (hfv_irig_frame){position, lost, (int64_t)gap - (int64_t)(lost * length)};
}

bool hfv_irig_sync_next(hfv_irig_sync *sync, const uint8_t *window, size_t bit_count, bool ended,
                        hfv_irig_frame *frame) {
    const view stream = {sync->format, window, bit_count};
    const size_t frames_needed = ended ? 1 : confirmations(sync->format) + SLIP_FRAMES;
    const size_t bits_needed = frames_needed * sync->format->frame_bits;
    if (bit_count < bits_needed) return false;
    const size_t limit = bit_count - bits_needed + 1;
    while (sync->position < limit) {
        if (!sync->locked) {
            sync->position = search(sync, stream, sync->position, limit);
            sync->locked = sync->position < limit;
            continue;
        }
        const size_t position = sync->position;
        if (!advance(sync, stream)) continue;
        *frame = count_frame(sync, position);
        return true;
    }
    return false;
}

uint64_t hfv_irig_sync_lost_at_end(const hfv_irig_sync *sync, size_t bit_count) {
    if (sync->frames == 0) return 0;
    return (sync->window_start + bit_count - sync->expected) / sync->format->frame_bits;
}

size_t hfv_irig_sync_release(hfv_irig_sync *sync) {
    const size_t bytes = hfv_irig_bytes_before(sync->format, sync->position);
    const size_t bits = hfv_irig_bits_in(sync->format, bytes);
    sync->window_start += bits;
    sync->position -= bits;
    return bytes;
}

size_t hfv_irig_sync_spacing(const hfv_irig_format *format, const uint8_t *window,
                             size_t bit_count) {
    const view stream = {format, window, bit_count};
    size_t last = SIZE_MAX, last_spacing = 0, repeats = 0;
    for (size_t position = next_pattern(stream, 0, bit_count); position < bit_count;
         position = next_pattern(stream, position + 1, bit_count)) {
        const size_t spacing = last == SIZE_MAX ? 0 : position - last;
        repeats = spacing == last_spacing ? repeats + 1 : 0;
        if (spacing > format->sync_bits && repeats >= confirmations(format)) return spacing;
        last = position;
        last_spacing = spacing;
    }
    return 0;
}
