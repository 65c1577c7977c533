#include "radio/formats/tar.h"

#include "dsp/maths.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Places in a ustar header (POSIX.1-2017, pax). */
enum { MODE_AT = 100, SIZE_AT = 124, TIME_AT = 136, SUM_AT = 148, TYPE_AT = 156, MAGIC_AT = 257 };
enum { SIZE_BYTES = 12, SUM_BYTES = 8, BINARY_SIZE = 0x80 };

size_t hfv_tar_padding(uint64_t size) {
    return (size_t)(-size % HFV_TAR_BLOCK_BYTES);
}

bool hfv_tar_begins(hfv_input *input) {
    return hfv_input_need(input, HFV_TAR_BLOCK_BYTES) && hfv_input_has(input, MAGIC_AT, "ustar");
}

/* Octal, or from 8 GiB up GNU's binary form. */
static uint64_t read_size(const uint8_t *field) {
    uint64_t size = 0;
    for (size_t i = 0; i < SIZE_BYTES; i++) {
        if (field[0] == BINARY_SIZE)
            size = size << 8 | field[i];
        else if (field[i] >= '0' && field[i] <= '7')
            size = size << 3 | (field[i] & 7);
    }
    return size;
}

/* A GNU long name or a pax header gives the next member what its own header has no room for. */
static void read_extension(hfv_input *input, uint8_t type, uint64_t size, hfv_tar_member *next) {
    char text[sizeof next->name] = "";
    const size_t length = hfv_input_read(input, text, size < sizeof text ? size : sizeof text - 1);
    hfv_input_skip(input, size - length);
    const char *path = strstr(text, " path="), *long_size = strstr(text, " size=");
    if (type == 'L') memcpy(next->name, text, sizeof text);
    if (type == 'x' && path)
        snprintf(next->name, sizeof next->name, "%.*s", (int)strcspn(path + 6, "\n"), path + 6);
    if (type == 'x' && long_size) next->size = strtoull(long_size + 6, NULL, 10);
}

bool hfv_tar_next(hfv_input *input, hfv_tar_member *member) {
    *member = (hfv_tar_member){0};
    while (hfv_input_skip(input, hfv_tar_padding(input->position)) && hfv_tar_begins(input)) {
        uint8_t header[HFV_TAR_BLOCK_BYTES];
        hfv_input_read(input, header, sizeof header);
        const uint64_t size = read_size(header + SIZE_AT);
        if (header[TYPE_AT] == '0' || header[TYPE_AT] == '\0') {
            if (!member->name[0]) memcpy(member->name, header, HFV_TAR_NAME_BYTES);
            if (!member->size) member->size = size;
            return true;
        }
        *member = (hfv_tar_member){0};
        read_extension(input, header[TYPE_AT], size, member);
    }
    return false;
}

void hfv_tar_header(uint8_t block[HFV_TAR_BLOCK_BYTES], const char *name, uint64_t size) {
    char *text = memset(block, 0, HFV_TAR_BLOCK_BYTES);
    memcpy(text, name, strnlen(name, HFV_TAR_NAME_BYTES));
    for (size_t i = 0; i < 3; i++) snprintf(text + MODE_AT + 8 * i, 8, "%07o", i == 0 ? 0644 : 0);
    if (size < (uint64_t)1 << 33) {
        snprintf(text + SIZE_AT, SIZE_BYTES, "%011" PRIo64, size);
    } else {
        block[SIZE_AT] = BINARY_SIZE;
        for (size_t i = 0; i < 8; i++)
            block[SIZE_AT + SIZE_BYTES - 1 - i] = (uint8_t)(size >> 8 * i);
    }
    snprintf(text + TIME_AT, SIZE_BYTES, "%011o", 0);
    block[TYPE_AT] = '0';
    snprintf(text + MAGIC_AT, 6, "ustar");
    memset(text + MAGIC_AT + 6, '0', 2);
    memset(text + SUM_AT, ' ', SUM_BYTES);
    unsigned sum = 0;
    for (size_t i = 0; i < HFV_TAR_BLOCK_BYTES; i++) sum += block[i];
    snprintf(text + SUM_AT, SUM_BYTES - 1, "%06o", sum & 0777777);
}
