#include "modem/stanag4197/preamble_code.h"

#include "dsp/maths.h"

enum { DATA = HFV_BCH_DATA_BITS, CHECKS = HFV_BCH_BITS - DATA };

static const float certain_log_ratio = 1000;

hfv_framing_signs hfv_framing_signs_of(const hfv_reading *reading) {
    const int sequence = hfv_reading_value(reading, HFV_POINT_FRAMING_SEQUENCE);
    const int stagger = hfv_reading_value(reading, HFV_POINT_FRAMING_STAGGER);
    const float sign = (float)hfv_reading_value(reading, HFV_POINT_FRAMING_SIGN);
    hfv_framing_signs signs;
    for (int frame = 0; frame < HFV_FRAMING_FRAMES; frame++) {
        for (int tone = 0; tone < HFV_PREAMBLE_TONES; tone++) {
            const int bit = hfv_wrap(frame + stagger * tone, HFV_FRAMING_FRAMES);
            signs.of[frame][tone] = sequence >> (HFV_FRAMING_FRAMES - 1 - bit) & 1 ? -sign : sign;
        }
    }
    return signs;
}

static int reversed_if(const hfv_reading *reading, hfv_point point, int index, int count) {
    return hfv_reading_value(reading, point) ? count - 1 - index : index;
}

/* Where bit `i` of the 128 is sent, and which power of x it is the coefficient of. */
static int data_place(const hfv_reading *reading, int i) {
    return (hfv_reading_value(reading, HFV_POINT_BCH_FIELDS) ? CHECKS : 0) +
           reversed_if(reading, HFV_POINT_BCH_MESSAGE, i, DATA);
}

static int data_power(const hfv_reading *reading, int i) {
    return CHECKS + reversed_if(reading, HFV_POINT_BCH_POWERS, i, DATA);
}

static int check_place(const hfv_reading *reading, int power) {
    return (hfv_reading_value(reading, HFV_POINT_BCH_FIELDS) ? 0 : DATA) +
           reversed_if(reading, HFV_POINT_BCH_CHECKS, power, CHECKS);
}

void hfv_system_word_encode(const hfv_reading *reading, const hfv_bch_message *message,
                            uint8_t word[HFV_SYSTEM_BITS]) {
    uint8_t data[DATA], rising[DATA], checks[CHECKS];
    hfv_bch_spell(message, data);
    for (int i = 0; i < DATA; i++)
        word[data_place(reading, i)] = rising[data_power(reading, i) - CHECKS] = data[i];
    hfv_bch_checks(rising, DATA, hfv_reading_value(reading, HFV_POINT_BCH_GENERATOR), checks);
    for (int power = 0; power < CHECKS; power++)
        word[check_place(reading, power)] =
            checks[power] != hfv_reading_value(reading, HFV_POINT_BCH_SIGN);
}

float hfv_system_word_zeros(const hfv_reading *reading, const float log_ratios[HFV_SYSTEM_BITS]) {
    float sum = 0, size = HFV_SILENT_POWER;
    for (int i = HFV_BCH_MESSAGE_BITS; i < DATA; i++) {
        sum += log_ratios[data_place(reading, i)];
        size += fabsf(log_ratios[data_place(reading, i)]);
    }
    return sum / size;
}

/* A word of the reciprocal code is one of ours, backwards. The decoder has the checks last. */
static int decoder_place(const hfv_reading *reading, int power) {
    return (reversed_if(reading, HFV_POINT_BCH_GENERATOR, power, HFV_BCH_BITS) + DATA) %
           HFV_BCH_BITS;
}

bool hfv_system_word_read(hfv_osd *decoder, const hfv_reading *reading,
                          const float log_ratios[HFV_SYSTEM_BITS], int effort,
                          hfv_bch_message *message) {
    const float check_sign = hfv_reading_value(reading, HFV_POINT_BCH_SIGN) ? -1 : 1;
    float ordered[HFV_BCH_BITS];
    for (int i = 0; i < DATA; i++)
        ordered[decoder_place(reading, data_power(reading, i))] =
            i < HFV_BCH_MESSAGE_BITS ? log_ratios[data_place(reading, i)] : certain_log_ratio;
    for (int power = 0; power < CHECKS; power++)
        ordered[decoder_place(reading, power)] =
            check_sign * log_ratios[check_place(reading, power)];
    uint8_t word[HFV_BCH_BITS], data[DATA];
    if (hfv_osd_decode(decoder, ordered, effort, word).doubt > HFV_BCH_MAX_DOUBT) return false;
    for (int i = 0; i < DATA; i++) data[i] = word[decoder_place(reading, data_power(reading, i))];
    *message = hfv_bch_message_of(data);
    return true;
}

int hfv_dummies_between(const hfv_reading *reading) {
    return hfv_reading_value(reading, HFV_POINT_DUMMY_PLACE)
               ? 0
               : hfv_reading_value(reading, HFV_POINT_DUMMY_FRAMES);
}

int hfv_repeated_frames(const hfv_reading *reading) {
    return (hfv_reading_value(reading, HFV_POINT_PERIODS) - 1) *
           (hfv_dummies_between(reading) + HFV_SYSTEM_FRAMES);
}
