/* A call sign in the message indicator: 14 characters of 6 bits, then a 24-bit check, each most
 * significant bit first. See docs/signal.md. */
#include <hfvoice/signal.h>

#include <string.h>

enum {
    CHARACTER_BITS = 6,
    TEXT_BITS = HFV_CALL_LENGTH * CHARACTER_BITS,
    CHECK_BITS = 24,
    FIRST_CHARACTER = ' ', /* The 64 characters are ASCII's from space to underscore. */
    LAST_CHARACTER = '_',
    CHECK_POLYNOMIAL = 0x1864CFB, /* OpenPGP's CRC-24. */
    CHECK_START = 0xB704CE
};

static uint32_t read_field(const uint8_t *mi, int first_bit, int bits) {
    uint32_t value = 0;
    for (int i = first_bit; i < first_bit + bits; i++)
        value = value << 1 | (mi[i / 8] >> (7 - i % 8) & 1);
    return value;
}

static void write_field(uint8_t *mi, int first_bit, int bits, uint32_t value) {
    for (int i = first_bit + bits - 1; i >= first_bit; i--, value >>= 1)
        mi[i / 8] |= (uint8_t)((value & 1) << (7 - i % 8));
}

static uint32_t check_of_text(const uint8_t *mi) {
    uint32_t check = CHECK_START;
    for (int i = 0; i < TEXT_BITS; i++) {
        check = check << 1 ^ read_field(mi, i, 1) << CHECK_BITS;
        if (check >> CHECK_BITS) check ^= CHECK_POLYNOMIAL;
    }
    return check;
}

hfv_status hfv_call_to_mi(const char *call, uint8_t mi[HFV_MI_BYTES]) {
    if (!call || !mi || call[strspn(call, " ")] == '\0') return HFV_ERR_ARGUMENT;
    uint8_t made[HFV_MI_BYTES] = {0};
    for (int i = 0; call[i] != '\0'; i++) {
        const int letter = (unsigned char)call[i];
        const int upper = letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
        if (i == HFV_CALL_LENGTH || upper < FIRST_CHARACTER || upper > LAST_CHARACTER)
            return HFV_ERR_ARGUMENT;
        write_field(made, i * CHARACTER_BITS, CHARACTER_BITS, (uint32_t)(upper - FIRST_CHARACTER));
    }
    write_field(made, TEXT_BITS, CHECK_BITS, check_of_text(made));
    memcpy(mi, made, sizeof made);
    return HFV_OK;
}

bool hfv_call_from_mi(const uint8_t mi[HFV_MI_BYTES], char call[HFV_CALL_LENGTH + 1]) {
    if (!call) return false;
    call[0] = '\0';
    if (!mi || read_field(mi, TEXT_BITS, CHECK_BITS) != check_of_text(mi)) return false;
    int length = 0;
    for (int i = 0; i < HFV_CALL_LENGTH; i++) {
        call[i] = (char)(FIRST_CHARACTER + read_field(mi, i * CHARACTER_BITS, CHARACTER_BITS));
        if (call[i] != ' ') length = i + 1;
    }
    call[length] = '\0';
    return length > 0;
}
