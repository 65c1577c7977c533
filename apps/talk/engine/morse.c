/* The code and its spacing are those of ITU-R M.1677. */
#include "apps/talk/engine/morse.h"

#include "dsp/maths.h"

#include <string.h>

enum { DASH = 3, BETWEEN_LETTERS = 3, BETWEEN_WORDS = 7 }; /* In dots. */
enum { BLOCK = 256 };
static const double dot_s_at_1_wpm = 1.2;
static const double edge_s = 0.005; /* Any faster, and the clicks spread beyond the channel. */

const char *hfv_morse_code_of(char character) {
    static const char characters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-.,?=+ ";
    static const char *const codes[] = {
        ".-",    "-...",   "-.-.",   "-..",    ".",      "..-.",  "--.",   "....",  "..",
        ".---",  "-.-",    ".-..",   "--",     "-.",     "---",   ".--.",  "--.-",  ".-.",
        "...",   "-",      "..-",    "...-",   ".--",    "-..-",  "-.--",  "--..",  "-----",
        ".----", "..---",  "...--",  "....-",  ".....",  "-....", "--...", "---..", "----.",
        "-..-.", "-....-", ".-.-.-", "--..--", "..--..", "-...-", ".-.-.", ""};
    const char *found = character ? strchr(characters, character) : NULL;
    return found ? codes[found - characters] : NULL;
}

static void write_tone(hfv_port *port, double length_s, double peak) {
    const size_t count = (size_t)((length_s + edge_s) * port->rate_hz);
    for (size_t done = 0, part; done < count; done += part) {
        float tone[BLOCK];
        part = hfv_min_size(count - done, BLOCK);
        for (size_t i = 0; i < part; i++) {
            const double time_s = (double)(done + i) / port->rate_hz;
            const double edge = fmin(fmin(time_s, length_s + edge_s - time_s) / edge_s, 1);
            tone[i] = (float)(peak * (1 - cos(HFV_PI * edge)) / 2 *
                              sin(HFV_TAU * HFV_MORSE_TONE_HZ * time_s));
        }
        hfv_ring_write(&port->ring, tone, part);
    }
}

bool hfv_morse_write(hfv_morse *morse, hfv_port *port) {
    const double dot_s = dot_s_at_1_wpm / morse->words_per_minute;
    int space = morse->letter == 0 && morse->element == 0 ? BETWEEN_WORDS : 1;
    for (; morse->call[morse->letter]; morse->letter++, morse->element = 0) {
        const char *code = hfv_morse_code_of(morse->call[morse->letter]);
        if (!code || !code[morse->element]) {
            space = morse->element ? BETWEEN_LETTERS : BETWEEN_WORDS;
            continue;
        }
        hfv_ring_write(&port->ring, NULL, (size_t)((space * dot_s - edge_s) * port->rate_hz));
        write_tone(port, (code[morse->element++] == '-' ? DASH : 1) * dot_s, morse->peak);
        return true;
    }
    return false;
}
