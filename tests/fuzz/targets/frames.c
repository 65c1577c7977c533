/* A .bits file, or packed frames, for each length of frame. */
#include "tests/fuzz/harness.h"

#include "dsp/maths.h"
#include "radio/frames/frame_file.h"

#include <string.h>

static void read_frames(const char *path, hfv_frame_format format) {
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    hfv_error error = {0};
    hfv_frame_reader *reader = hfv_frame_reader_open(path, &format, &options, &error);
    hfv_read_status status = HFV_READ_FAILED;
    hfv_file_frame frame;
    while (reader && (status = hfv_frame_reader_next(reader, &frame, &error)) == HFV_READ_OK) {
        for (size_t i = 0; i < format.frame_bits; i++) FUZZ_REQUIRE(frame.bits[i] <= !frame.lost);
        FUZZ_REQUIRE(!frame.comment || !strchr(frame.comment, '\n'));
    }
    FUZZ_REQUIRE(status == HFV_READ_END || *error.text);
    hfv_frame_reader_close(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const size_t lengths[] = {1, 8, HFV_FRAME_BITS, 240};
    const char *path = fuzz_take_file(&(fuzz_input){data, size}, "a.bits");
    for (size_t i = 0; i < HFV_COUNT(lengths); i++)
        read_frames(path, (hfv_frame_format){.frame_bits = lengths[i], .text = true});
    read_frames(path, (hfv_frame_format){.frame_bits = lengths[size % HFV_COUNT(lengths)],
                                         .lsb_first = size % 3 == 0});
    return 0;
}
