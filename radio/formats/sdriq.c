/* SDRangel's .sdriq: a header with a checksum, and then bare IQ. */
#include "radio/formats/readers.h"

#include "radio/io/utc.h"

#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { RATE_AT = 0, CENTER_AT = 4, TIME_AT = 12, BITS_AT = 20, CRC_AT = 28, HEADER_BYTES = 32 };

static bool states_its_bits(const hfv_input *input) {
    const uint32_t bits = hfv_le32(input->bytes + BITS_AT);
    return bits == 16 || bits == 24;
}

bool hfv_sdriq_begins(hfv_input *input) {
    if (!hfv_input_need(input, HEADER_BYTES) || !states_its_bits(input)) return false;
    uint8_t covered[CRC_AT];
    memcpy(covered, input->bytes, sizeof covered);
    return crc_generate_key(LIQUID_CRC_32, covered, sizeof covered) ==
           hfv_le32(input->bytes + CRC_AT);
}

bool hfv_sdriq_open(hfv_recording *recording, hfv_error *error) {
    hfv_input *input = recording->input;
    if (!hfv_input_need(input, HEADER_BYTES) || !states_its_bits(input))
        return hfv_input_outcome(input, error) == HFV_READ_END &&
               hfv_fail(error,
                        "%s: its SDRangel header is damaged, cut short or of an early kind; give "
                        "--in-format cs16 and --in-rate to read past it",
                        input->name);
    if (!hfv_sdriq_begins(input))
        hfv_endpoint_warn(&input->options,
                          "%s: its header fails its checksum, so the rate, frequency or time may "
                          "be wrong",
                          input->name);
    const uint8_t *header = input->bytes;
    const double center_hz = (double)hfv_le64(header + CENTER_AT);
    const double time =
        (double)hfv_le64(header + TIME_AT); /* In ms; early versions wrote seconds. */
    recording->rate_hz = hfv_le32(header + RATE_AT);
    if (center_hz > 0 && center_hz < 1e12) recording->center_hz = center_hz;
    recording->utc_s = fmin(hfv_utc_if_plausible(time), hfv_utc_if_plausible(time / 1000));
    recording->pcm.type = hfv_le32(header + BITS_AT) == 16 ? HFV_PCM_S16 : HFV_PCM_S24_IN_32;
    recording->channels = 2;
    recording->iq_because = "its format";
    snprintf(recording->kind, sizeof recording->kind, "%s sdriq from SDRangel",
             hfv_pcm_name(recording->pcm.type));
    hfv_input_skip(input, HEADER_BYTES);
    hfv_raw_begin(recording);
    return true;
}
