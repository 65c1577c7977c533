/* A search needs the exact pattern, and then the pattern again a frame or more later. Where a frame
 * is expected, one bit in eight of it may be wrong. */
#include "vocoder/irig/sync.h"

/* The bits of sync pattern that must be seen, so that other data all but never passes for frames.
 */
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
    return format->sync_bits < CONVINCING_BITS ? (CONVINCING_BITS - 1) / format->sync_bits : 1;
}

static bool has_room(view stream, size_t position) {
    return position + stream.format->sync_bits <= stream.bit_count;
}

static bool pattern_at(view stream, size_t position, unsigned errors_allowed) {
    const hfv_irig_format *format = stream.format;
    unsigned errors = 0;
    for (unsigned i = 0; i < format->sync_bits && errors <= errors_allowed; i++) {
        const bool wanted = format->sync >> (format->sync_bits - 1 - i) & 1;
        errors += hfv_irig_bit_at(format, stream.bytes, position + i) != wanted;
    }
    return errors <= errors_allowed;
}

static bool expected_pattern_at(view stream, size_t position) {
    return pattern_at(stream, position, stream.format->sync_bits / 8);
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
static size_t search(const hfv_irig_sync *sync, view stream, size_t from, size_t to) {
    for (size_t position = from; position < to && has_room(stream, position); position++)
        if (pattern_at(stream, position, 0) && is_confirmed(sync, stream, position))
            return position;
    return to;
}

/* Moves past the frame at `position`. False if the stream slipped within it, so that its words are
 * not where they belong. */
static bool advance(hfv_irig_sync *sync, view stream) {
    const size_t length = sync->format->frame_bits, start = sync->position;
    sync->position += length;
    if (!has_room(stream, sync->position) || expected_pattern_at(stream, sync->position))
        return true;
    const size_t next = search(sync, stream, start + 1, start + 2 * length);
    sync->locked = next < start + 2 * length;
    if (sync->locked) sync->position = next;
    return !sync->locked;
}

static hfv_irig_frame count_frame(hfv_irig_sync *sync, size_t position) {
    const uint64_t length = sync->format->frame_bits, start = sync->window_start + position;
    const uint64_t gap = sync->frames ? start - sync->expected : 0;
    const uint64_t lost = (gap + length / 2) / length;
    sync->frames++;
    sync->expected = start + length;
    return (hfv_irig_frame){position, lost, (int)((int64_t)gap - (int64_t)(lost * length))};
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
    for (size_t position = 0; has_room(stream, position); position++) {
        if (!pattern_at(stream, position, 0)) continue;
        const size_t spacing = last == SIZE_MAX ? 0 : position - last;
        repeats = spacing == last_spacing ? repeats + 1 : 0;
        if (spacing > format->sync_bits && repeats >= confirmations(format)) return spacing;
        last = position;
        last_spacing = spacing;
    }
    return 0;
}
