/* A sound card that is held, freezes or vanishes under rx. */
#include "tests/live/cables.h"

#include <unistd.h>

LIVE_SUITE(card_outages);

static const char *const names[] = {"air", NULL};

Test(card_outages, a_card_that_is_not_listed_comes_with_what_to_do) {
    test_expect_failure("hfvoice rx audio:CODEC", 1, "pactl set-card-profile CARD off");
}

Test(card_outages, rx_reopens_a_card_that_froze_or_was_lost) {
    test_process *server = test_cables_start(1, names);
    test_process *rx =
        test_start("rx", "hfvoice rx audio:air --in-rate 8k --reconnect --stall 1.5 " TEST_LATENCY);
    test_await_text(rx->out, "from a sound card", 1);
    kill(server->pid, SIGSTOP);
    test_await_text(rx->err, "has given nothing for 1.5 s; reconnecting", 1);
    hfv_sleep_s(2.5); /* Either way is right, but by now it has given up waiting for the close. */
    kill(server->pid, SIGCONT);
    test_await_text(rx->err, "is back", 1);

    kill(server->pid, SIGKILL);
    test_wait(server);
    test_await_text(rx->err, "; reconnecting", 2);
    unlink("pulse");
    test_cables_start(1, names);
    test_await_text(rx->err, "is back", 2);
    kill(rx->pid, SIGINT);
    test_wait(rx);
}
