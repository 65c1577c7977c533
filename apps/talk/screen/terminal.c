/* A signal that would end the program restores the terminal first. SIGKILL cannot be caught, so a
 * small process waits on a pipe to do the same then. */
#include "apps/talk/screen/terminal.h"

#include "dsp/maths.h"
#include "radio/card/catalogue.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

enum { ESCAPE_DELAY_MS = 25 };
/* xterm's bracketed paste. A terminal without it ignores these. */
static const char bracket_pastes[] = "\033[?2004h", plain_pastes[] = "\033[?2004l";

static const int fatal_signals[] = {SIGQUIT, SIGILL,  SIGTRAP, SIGABRT, SIGBUS,    SIGFPE, SIGSEGV,
                                    SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU, SIGVTALRM, SIGSYS};

/* Signal handlers can reach nothing else. */
static struct {
    SCREEN *screen;
    struct termios shell_modes, screen_modes;
    char farewell[256]; /* What undoes the screen. */
    struct sigaction earlier[HFV_COUNT(fatal_signals)], earlier_suspend;
    atomic_bool suspend_wanted;
    pid_t keeper;
    int keeper_pipe, saved_stderr;
} taken;

static const char *capability(const char *name) {
    const char *text = tigetstr(name);
    return text && (intptr_t)text != -1 ? text : "";
}

bool hfv_terminal_is_usable(void) {
    int found;
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO) ||
        setupterm(NULL, STDOUT_FILENO, &found) != OK)
        return false;
    const bool can_place_cursor = *capability("cup");
    del_curterm(cur_term);
    return can_place_cursor;
}

/* Safe in a signal handler. If the modes are not the screen's, it has been done already. */
static void restore(void) {
    struct termios now;
    if (tcgetattr(STDOUT_FILENO, &now) != 0 || now.c_lflag != taken.screen_modes.c_lflag ||
        now.c_iflag != taken.screen_modes.c_iflag)
        return;
    tcsetattr(STDOUT_FILENO, TCSANOW, &taken.shell_modes);
    const ssize_t ignored = write(STDOUT_FILENO, taken.farewell, strlen(taken.farewell));
    (void)ignored;
}

static void on_fatal_signal(int number) {
    restore();
    dup2(taken.saved_stderr, STDERR_FILENO);
    for (size_t i = 0; i < HFV_COUNT(fatal_signals); i++)
        if (fatal_signals[i] == number) sigaction(number, &taken.earlier[i], NULL);
    raise(number);
}

static void on_suspend(int number) {
    (void)number;
    taken.suspend_wanted = true;
}

static _Noreturn void run_keeper(int pipe_end) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setpgid(0, 0);
    prctl(PR_SET_NAME, "hfv-terminal");
    dup2(pipe_end, STDIN_FILENO);
    closefrom(STDERR_FILENO); /* Above all the PTT guard's socket, whose closing unkeys. */
    while (read(STDIN_FILENO, &(char){0}, 1) > 0) continue;
    restore();
    _exit(0);
}

/* The screen works without it, so a failure is passed over. */
static void start_keeper(void) {
    int ends[2];
    taken.keeper = -1;
    if (pipe2(ends, O_CLOEXEC) != 0) return;
    taken.keeper = fork();
    if (taken.keeper == 0) run_keeper(ends[0]);
    close(ends[0]);
    taken.keeper_pipe = ends[1];
    if (taken.keeper < 0) close(ends[1]);
}

static void stop_keeper(void) {
    if (taken.keeper < 0) return;
    kill(taken.keeper, SIGKILL);
    while (waitpid(taken.keeper, NULL, 0) < 0 && errno == EINTR) continue;
    close(taken.keeper_pipe);
}

static void tell_terminal(const char *text) {
    fputs(text, stdout);
    fflush(stdout);
}

static void set_modes(void) {
    cbreak();
    noecho();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    define_key("\033[200~", HFV_KEY_PASTE_BEGINS);
    define_key("\033[201~", HFV_KEY_PASTE_ENDS);
    tell_terminal(bracket_pastes);
    set_escdelay(ESCAPE_DELAY_MS);
    curs_set(0);
    /* A stray Ctrl-S would freeze the controls. */
    tcgetattr(STDOUT_FILENO, &taken.screen_modes);
    taken.screen_modes.c_iflag &= ~(tcflag_t)IXON;
    tcsetattr(STDOUT_FILENO, TCSANOW, &taken.screen_modes);
    def_prog_mode();
}

bool hfv_terminal_take(hfv_error *error) {
    setlocale(LC_CTYPE, "");
    tcgetattr(STDOUT_FILENO, &taken.shell_modes);
    /* Before ncurses can claim it, and stop the program with the rig still keyed. */
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = on_suspend}, &taken.earlier_suspend);
    taken.screen = newterm(NULL, stdout, stdin);
    if (!taken.screen) {
        sigaction(SIGTSTP, &taken.earlier_suspend, NULL);
        return hfv_fail(error, "the terminal cannot be used; --json does without it");
    }
    set_modes();
    snprintf(taken.farewell, sizeof taken.farewell, "%s%s%s%s%s", plain_pastes, capability("sgr0"),
             capability("cnorm"), capability("rmkx"), capability("rmcup"));
    taken.saved_stderr = isatty(STDERR_FILENO) ? hfv_cards_hush() : -1;
    start_keeper();
    for (size_t i = 0; i < HFV_COUNT(fatal_signals); i++)
        sigaction(fatal_signals[i], &(struct sigaction){.sa_handler = on_fatal_signal},
                  &taken.earlier[i]);
    return true;
}

void hfv_terminal_give_back(void) {
    flushinp();
    erase(); /* For a terminal that has no second screen to go back to. */
    refresh();
    endwin();
    tell_terminal(plain_pastes);
    for (size_t i = 0; i < HFV_COUNT(fatal_signals); i++)
        sigaction(fatal_signals[i], &taken.earlier[i], NULL);
    sigaction(SIGTSTP, &taken.earlier_suspend, NULL);
    stop_keeper();
    delscreen(taken.screen);
    hfv_cards_unhush(taken.saved_stderr);
}

bool hfv_terminal_wants_suspending(void) {
    return taken.suspend_wanted;
}

void hfv_terminal_suspend(void) {
    struct sigaction ours;
    taken.suspend_wanted = false;
    endwin();
    tell_terminal(plain_pastes);
    sigaction(SIGTSTP, &taken.earlier_suspend, &ours);
    raise(SIGTSTP);
    sigaction(SIGTSTP, &ours, NULL);
    tell_terminal(bracket_pastes);
    refresh();
}
