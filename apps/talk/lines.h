/* Orders as lines of text, from standard input or a socket. */
#ifndef HFV_APPS_TALK_LINES_H
#define HFV_APPS_TALK_LINES_H

#include "apps/talk/desk.h"

/* `line` has no blank at either end. It is cut up, and the order's text points into it. */
bool hfv_order_parse(char *line, hfv_order *order, hfv_error *error);

/* Set the first three, and leave the rest zero. */
typedef struct hfv_line_client {
    hfv_client client;
    hfv_desk *desk;
    void (*on_refusal)(struct hfv_line_client *lines, const char *refusal);
    char line[PATH_MAX + 16];
    size_t length; /* Past the end of `line` if it was too long. */
} hfv_line_client;

/* Reads a little from a descriptor that is ready, and obeys the whole lines. False at its end. */
bool hfv_line_client_read(hfv_line_client *lines, int descriptor);

#endif
