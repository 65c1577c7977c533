#include "tests/live/icom.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { PREAMBLE = 0xfe, END = 0xfd, COLLISION = 0xfc, ACK = 0xfb, NAK = 0xfa };
enum { HEADER_BYTES = 4, DIAL_BYTES = 5, MOST_BYTES = 64 };

typedef struct {
    uint8_t bytes[MOST_BYTES];
    size_t count;
} message;

static void add(message *to, int byte) {
    to->bytes[to->count++] = (uint8_t)byte;
}

/* Packed decimal, with the lowest digits first. */
static void add_dial(message *to, long hz) {
    for (int i = 0; i < DIAL_BYTES; i++, hz /= 100) add(to, (int)(hz / 10 % 10 << 4 | hz % 10));
}

static long dial_in(const uint8_t *bytes) {
    long hz = 0;
    for (int i = DIAL_BYTES - 1; i >= 0; i--)
        hz = 100 * hz + 10 * (bytes[i] >> 4) + (bytes[i] & 15);
    return hz;
}

/* The command, with its subcommand if it has one. */
static int command_of(const message *body) {
    const bool has_more = strchr("\x1a\x1c\x25\x26", body->bytes[0]) && body->count > 1;
    return has_more ? body->bytes[0] << 8 | body->bytes[1] : body->bytes[0];
}

static bool answer_question(const test_icom *icom, int command, message *reply) {
    switch (command) {
    case 0x03:
    case 0x2500:
    case 0x2501: add_dial(reply, icom->dial_hz); return true;
    case 0x04:
        add(reply, icom->mode);
        add(reply, 1);
        return true;
    case 0x0f: add(reply, 0); return true;
    case 0x1a03: add(reply, icom->filter); return true;
    case 0x1a06:
        add(reply, icom->data);
        add(reply, icom->data);
        return true;
    case 0x1c00: add(reply, icom->keyed); return true;
    case 0x2600:
    case 0x2601:
        add(reply, icom->mode);
        add(reply, icom->data);
        add(reply, 1);
        return true;
    default: return false;
    }
}

static bool obey(test_icom *icom, int command, const uint8_t *value) {
    switch (command) {
    case 0x05:
    case 0x2500: icom->dial_hz = dial_in(value); return true;
    case 0x06: icom->mode = value[0]; return true;
    case 0x07: return true;
    case 0x1a03: icom->filter = value[0]; return true;
    case 0x1a06: icom->data = value[0]; return true;
    case 0x1c00:
        icom->keyings += value[0] && !icom->keyed;
        icom->keyed = value[0];
        return true;
    case 0x2600:
        icom->mode = value[0];
        icom->data = value[1];
        return true;
    default: return false;
    }
}

static void handle(test_icom *icom, message *frame) {
    message body = {.count = frame->count - HEADER_BYTES - 1};
    memcpy(body.bytes, frame->bytes + HEADER_BYTES, body.count);
    const int command = command_of(&body);
    const size_t command_bytes = command > 0xff ? 2 : 1;
    const bool asks = body.count == command_bytes;
    const test_icom_fault fault =
        command == 0x1c00 && !asks && body.bytes[2] ? icom->key_fault : TEST_ICOM_FINE;
    icom->asked_while_keyed += icom->keyed && command != 0x1c00;
    if (asks ? !answer_question(icom, command, &body)
             : !obey(icom, command, body.bytes + command_bytes))
        body = (message){{NAK}, 1};
    else if (!asks)
        body = (message){{fault == TEST_ICOM_GARBLED_REPLY ? NAK : ACK}, 1};

    /* The bus is one wire, so the sender hears itself first. */
    message out = *frame;
    if (fault == TEST_ICOM_SILENCE) return;
    if (fault == TEST_ICOM_GARBLED_ECHO) out.bytes[HEADER_BYTES] ^= 0x40;
    if (fault == TEST_ICOM_COLLISION) out.bytes[out.count - 1] = COLLISION;
    const int header[] = {PREAMBLE, PREAMBLE, frame->bytes[3], frame->bytes[2]};
    for (size_t i = 0; i < HEADER_BYTES; i++) add(&out, header[i]);
    for (size_t i = 0; i < body.count; i++) add(&out, body.bytes[i]);
    add(&out, END);
    if (write(icom->port, out.bytes, out.count) < 0) abort();
}

static void *run(void *user) {
    test_icom *icom = user;
    message frame = {0};
    for (uint8_t byte; read(icom->port, &byte, 1) == 1;) {
        if (frame.count < MOST_BYTES / 4) add(&frame, byte);
        if (byte != END) continue;
        if (frame.count > HEADER_BYTES + 1 && !icom->deaf) handle(icom, &frame);
        frame.count = 0;
    }
    return NULL;
}

test_icom *test_icom_start(void) {
    static test_icom icom = {.dial_hz = 14200000, .mode = 1, .filter = 0x28};
    icom.port = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    cr_assert(icom.port >= 0 && grantpt(icom.port) == 0 && unlockpt(icom.port) == 0);
    /* Kept open, or the port would hang up between one station and the next. */
    const int other_end = open(ptsname(icom.port), O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios modes;
    cr_assert_eq(tcgetattr(other_end, &modes), 0);
    cfmakeraw(&modes);
    cr_assert_eq(tcsetattr(other_end, TCSANOW, &modes), 0);
    snprintf(icom.spelling, sizeof icom.spelling, "hamlib:3073:%s", ptsname(icom.port));
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, run, &icom), 0);
    pthread_detach(thread);
    return &icom;
}
