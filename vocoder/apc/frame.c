/* Table XV. Every fourth bit of a frame is a slot for the parameters, and the error signal fills
 * the three bits before each slot. */
#include "vocoder/apc/frame.h"

#include "dsp/maths.h"

#include <string.h>

/* The slot of each parameter's least significant bit. */
enum { RC1 = 0, RC2 = 5, RC3 = 10, RC4 = 15, ALP = 19, TAU = 22, CKT = 34, SQC = 39, SYNC = 59 };
enum { RC_BITS = 5, ALP_BITS = 3, TAU_BITS = 6, Q_BITS = 5, CKT_BITS = 5, SQC_BITS = 2 };
/* The top bit of RC4 stands apart, among the bits of Q. */
enum { Q_0 = 28, RC4_4 = 29, Q_1 = 30 };

enum { ERROR_BITS = 180, HALF_SEGMENT = HFV_APC_SEGMENT_CENTRE };

/* Table XVI. Figure 10 is assumed to list the bits in this order, the most significant first. */
static const uint8_t protected_slots[] = {RC1 + 4, RC2 + 4, RC2 + 3, RC3 + 4, RC3 + 3, RC4_4,
                                          RC4 + 3, ALP + 2, Q_1 + 3, Q_1 + 2, TAU + 5, TAU + 4,
                                          TAU + 3, TAU + 2, TAU + 1, TAU};

static unsigned position_of_slot(unsigned slot) {
    return 4 * slot + 3;
}

static unsigned position_of_error_bit(unsigned sent) {
    return sent + sent / 3;
}

/* The first half of every segment is sent, then the second half of each, all backwards. */
static unsigned sample_of_error_bit(unsigned sent) {
    const unsigned half = sent / HALF_SEGMENT, segment = half % HFV_APC_SEGMENTS;
    const unsigned last = half < HFV_APC_SEGMENTS ? HALF_SEGMENT - 1 : HFV_APC_SEGMENT_SAMPLES - 1;
    return segment * HFV_APC_SEGMENT_SAMPLES + last - sent % HALF_SEGMENT;
}

static void put(uint8_t *bits, unsigned first_slot, unsigned count, unsigned value) {
    for (unsigned i = 0; i < count; i++) bits[position_of_slot(first_slot + i)] = value >> i & 1;
}

static uint8_t get(const uint8_t *bits, unsigned first_slot, unsigned count) {
    unsigned value = 0;
    for (unsigned i = 0; i < count; i++)
        value |= (unsigned)bits[position_of_slot(first_slot + i)] << i;
    return (uint8_t)value;
}

static uint16_t protected_word(const uint8_t *bits) {
    unsigned word = 0;
    for (unsigned i = 0; i < HFV_COUNT(protected_slots); i++)
        word |= (unsigned)get(bits, protected_slots[i], 1) << i;
    return (uint16_t)word;
}

void hfv_apc_frame_pack(const hfv_apc_frame *frame, uint8_t bits[HFV_APC_FRAME_BITS]) {
    put(bits, RC1, RC_BITS, frame->rc[0]);
    put(bits, RC2, RC_BITS, frame->rc[1]);
    put(bits, RC3, RC_BITS, frame->rc[2]);
    put(bits, RC4, RC_BITS - 1, frame->rc[3]);
    put(bits, ALP, ALP_BITS, frame->alpha);
    put(bits, TAU, TAU_BITS, frame->tau);
    put(bits, Q_0, 1, frame->q);
    put(bits, RC4_4, 1, frame->rc[3] >> (RC_BITS - 1));
    put(bits, Q_1, Q_BITS - 1, frame->q >> 1);
    put(bits, CKT, CKT_BITS, hfv_hamming_21_16_check_bits(protected_word(bits)));
    for (unsigned i = 0; i < HFV_APC_SEGMENTS; i++)
        put(bits, SQC + SQC_BITS * i, SQC_BITS, frame->segq[i]);
    put(bits, SYNC, 1, frame->sync);
    for (unsigned i = 0; i < ERROR_BITS; i++)
        bits[position_of_error_bit(i)] = frame->positive[sample_of_error_bit(i)];
}

hfv_word_state hfv_apc_frame_unpack(const uint8_t received[HFV_APC_FRAME_BITS],
                                    hfv_apc_frame *frame) {
    uint16_t word = protected_word(received);
    const hfv_word_state state = hfv_hamming_21_16_correct(&word, get(received, CKT, CKT_BITS));
    uint8_t bits[HFV_APC_FRAME_BITS];
    memcpy(bits, received, sizeof bits);
    for (unsigned i = 0; i < HFV_COUNT(protected_slots); i++)
        put(bits, protected_slots[i], 1, (unsigned)word >> i);

    *frame = (hfv_apc_frame){
        .rc = {get(bits, RC1, RC_BITS), get(bits, RC2, RC_BITS), get(bits, RC3, RC_BITS),
               (uint8_t)(get(bits, RC4, RC_BITS - 1) | get(bits, RC4_4, 1) << (RC_BITS - 1))},
        .alpha = get(bits, ALP, ALP_BITS),
        .tau = get(bits, TAU, TAU_BITS),
        .q = (uint8_t)(get(bits, Q_0, 1) | get(bits, Q_1, Q_BITS - 1) << 1),
        .sync = get(bits, SYNC, 1)};
    for (unsigned i = 0; i < HFV_APC_SEGMENTS; i++)
        frame->segq[i] = get(bits, SQC + SQC_BITS * i, SQC_BITS);
    for (unsigned i = 0; i < ERROR_BITS; i++)
        frame->positive[sample_of_error_bit(i)] = bits[position_of_error_bit(i)];
    return state;
}

hfv_word_state hfv_apc_frame_check(const uint8_t bits[HFV_APC_FRAME_BITS]) {
    uint16_t word = protected_word(bits);
    return hfv_hamming_21_16_correct(&word, get(bits, CKT, CKT_BITS));
}
