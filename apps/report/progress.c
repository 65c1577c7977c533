#include "apps/report/progress.h"

#include "dsp/maths.h"
#include "radio/io/utc.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double first_draw_s = 0.5, redraw_s = 0.1;
static const char erase_line[] = "\r\033[K";

/* There is one terminal, and so one bar. */
static struct {
    const char *label;
    double total, done;
    double began_s, next_draw_s;
    bool active, drawn;
} bar;

/* stderr's lock keeps the bar out of messages. ThreadSanitizer cannot see that one, but sees this.
 */
static pthread_mutex_t bar_mutex = PTHREAD_MUTEX_INITIALIZER;

static void lock(void) {
    flockfile(stderr);
    pthread_mutex_lock(&bar_mutex);
}

static void unlock(void) {
    pthread_mutex_unlock(&bar_mutex);
    funlockfile(stderr);
}

static bool terminal_can_show_it(void) {
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

void hfv_progress_begin(const char *label, double total) {
    lock();
    bar.label = label;
    bar.total = total;
    bar.done = 0;
    bar.began_s = hfv_steady_seconds();
    bar.next_draw_s = bar.began_s + first_draw_s;
    bar.active = total > 0 && terminal_can_show_it();
    unlock();
}

static void draw(void) {
    const double time_s = hfv_steady_seconds();
    if (time_s < bar.next_draw_s) return;
    const double share = hfv_clamp(bar.done / bar.total, 1e-6, 1);
    const long left_s = lround((time_s - bar.began_s) * (1 - share) / share);
    char cells[BAR_WIDTH + 1] = "";
    memset(cells, '#', (size_t)(share * BAR_WIDTH));
    fprintf(stderr, "%s%s [%-*s] %3d %%, %ld:%02ld left", erase_line, bar.label, BAR_WIDTH, cells,
            (int)(100 * share), left_s / 60, left_s % 60);
    bar.drawn = true;
    bar.next_draw_s = time_s + redraw_s;
}

void hfv_progress_advance(double amount) {
    lock();
    bar.done += amount;
    if (bar.active) draw();
    unlock();
}

static void erase(void) {
    if (bar.drawn) fputs(erase_line, stderr);
    bar.drawn = false;
}

void hfv_progress_erase(void) {
    lock();
    erase();
    unlock();
}

void hfv_progress_end(void) {
    lock();
    erase();
    bar.active = false;
    unlock();
}
