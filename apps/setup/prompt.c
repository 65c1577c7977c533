#include "apps/setup/prompt.h"

#include "apps/interrupt.h"
#include "apps/report/safe_text.h"

#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <termios.h>
#include <unistd.h>

enum { COLUMNS = 79 };

static void print_wrapped(const char *text) {
    const int indent = (int)strspn(text, " ");
    text += indent;
    while (strlen(text) + (size_t)indent > COLUMNS) {
        const char *space = memrchr(text, ' ', (size_t)(COLUMNS + 1 - indent));
        if (!space && !(space = strchr(text, ' '))) break;
        printf("%*s%.*s\n", indent, "", (int)(space - text), text);
        text = space + strspn(space, " ");
    }
    printf("%*s%s\n", indent, "", text);
}

void hfv_say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = hfv_format_for_terminal(format, arguments);
    va_end(arguments);
    if (text) print_wrapped(text);
    free(text);
    fflush(stdout);
}

void hfv_say_heading(const char *title) {
    printf("\n== %s\n", title);
}

bool hfv_answer_waits(double wait_s) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    return poll(&input, 1, (int)(1000 * wait_s)) > 0 || hfv_interrupted();
}

void hfv_forget_typing(void) {
    tcflush(STDIN_FILENO, TCIFLUSH);
}

/* Byte by byte, so that poll() knows of all that has not been taken. Gives the line's length,
 * which is more than was kept if it is too long, or -1. */
static int read_line(hfv_answer *line) {
    enum { HOPELESS_BYTES = 1 << 16 };
    int length = 0;
    for (char byte = 0; byte != '\n';) {
        while (!hfv_answer_waits(1)) continue;
        const ssize_t count = hfv_interrupted() ? 0 : read(STDIN_FILENO, &byte, 1);
        if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
        if (hfv_interrupted() || (count <= 0 && length == 0) || length > HOPELESS_BYTES) return -1;
        if (count <= 0) byte = '\n';
        if (length < HFV_ANSWER_BYTES) line->text[length] = (char)(byte ? byte : '?');
        length++;
    }
    line->text[(length < HFV_ANSWER_BYTES ? length : HFV_ANSWER_BYTES) - 1] = '\0';
    return length;
}

static void trim(char *text) {
    const char *start = text + (strncmp(text, "\xef\xbb\xbf", 3) ? 0 : 3);
    start += strspn(start, " \t");
    size_t length = strlen(start);
    while (length > 0 && isspace((unsigned char)start[length - 1])) length--;
    memmove(text, start, length);
    text[length] = '\0';
}

static bool has_control(const char *text) {
    while (*text && !iscntrl((unsigned char)*text)) text++;
    return *text;
}

bool hfv_ask(const char *question, const char *usual, hfv_answer *answer) {
    for (;;) {
        char *shown = hfv_text_for_terminal(usual ? usual : "");
        if (question && shown && *shown)
            printf("%s [%s]: ", question, shown);
        else if (question)
            printf("%s: ", question);
        free(shown);
        fflush(stdout);
        hfv_answer line = {0};
        const int length = read_line(&line);
        trim(line.text);
        if (length < 0 || !isatty(STDIN_FILENO)) hfv_say("%s", length < 0 ? "" : line.text);
        if (length < 0) return false;
        if (length > HFV_ANSWER_BYTES || has_control(line.text)) {
            hfv_say("That is too long, or holds a key that is not text.");
        } else if (*line.text || usual) {
            if (!*line.text) snprintf(line.text, sizeof line.text, "%s", usual);
            *answer = line;
            return true;
        }
    }
}

bool hfv_ask_yes_or_no(const char *question, bool usual, bool *yes) {
    for (hfv_answer answer; hfv_ask(question, usual ? "yes" : "no", &answer);) {
        *yes = !strcasecmp(answer.text, "yes") || !strcasecmp(answer.text, "y");
        if (*yes || !strcasecmp(answer.text, "no") || !strcasecmp(answer.text, "n")) return true;
        hfv_say("Please answer yes or no.");
    }
    return false;
}

void hfv_menu_add(hfv_menu *menu, const char *value, const char *note) {
    if (menu->count == HFV_MOST_CHOICES) return;
    snprintf(menu->values[menu->count].text, HFV_ANSWER_BYTES, "%s", value);
    snprintf(menu->notes[menu->count++].text, HFV_ANSWER_BYTES, "%s", note);
}

void hfv_menu_show(const hfv_menu *menu) {
    enum { WIDEST = 40 };
    size_t width = 0;
    for (size_t i = 0; i < menu->count; i++) {
        const size_t length = strlen(menu->values[i].text);
        if (length > width && length <= WIDEST && *menu->notes[i].text) width = length;
    }
    for (size_t i = 0; i < menu->count; i++)
        hfv_say(" %2zu  %-*s  %s", i + 1, (int)width, menu->values[i].text, menu->notes[i].text);
}

bool hfv_menu_ask(const hfv_menu *menu, const char *question, const char *usual,
                  hfv_answer *answer) {
    while (hfv_ask(question, usual, answer)) {
        char *end;
        const unsigned long number = strtoul(answer->text, &end, 10);
        if (*end || end == answer->text) return true;
        if (number >= 1 && number <= menu->count) {
            *answer = menu->values[number - 1];
            return true;
        }
        hfv_say("There is no number %s in the list.", answer->text);
    }
    return false;
}
