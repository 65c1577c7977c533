/* A message from a browser, and the Host and token of its request. */
#include "tests/fuzz/harness.h"

#include "apps/talk/web/server/gate.h"
#include "apps/talk/web/server/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_one_line(const char *text, size_t size) {
    return memchr(text, '\0', size) && !strpbrk(text, "\r\n\033");
}

static void check_order(const hfv_web_order *order) {
    const bool keys =
        order->verb == HFV_WEB_KEY || order->verb == HFV_WEB_TEST || order->verb == HFV_WEB_PLAY;
    FUZZ_REQUIRE(order->verb <= HFV_WEB_SOUND && (!keys || *order->beat));
    FUZZ_REQUIRE(order->verb == HFV_WEB_TUNE ? order->dial_hz > 0 && isfinite(order->dial_hz)
                                             : isnan(order->dial_hz));
    FUZZ_REQUIRE(isnan(order->number) || order->number == (unsigned)order->number);
    FUZZ_REQUIRE(!(order->level_dbfs > 0));
    FUZZ_REQUIRE(is_one_line(order->call, sizeof order->call) &&
                 is_one_line(order->mic, sizeof order->mic) &&
                 is_one_line(order->speaker, sizeof order->speaker) &&
                 is_one_line(order->radio, sizeof order->radio));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    hfv_web_order order;
    hfv_error error = {0};
    if (hfv_web_order_parse((const char *)data, size, &order, &error))
        check_order(&order);
    else
        FUZZ_REQUIRE(*error.text);

    hfv_web_gate gate = {.address.host = "192.0.2.1"};
    hfv_web_gate_set_tokens(&gate, NULL, &error);
    char *text = fuzz_take_text(&(fuzz_input){data, size});
    FUZZ_REQUIRE(hfv_web_gate_role(&gate, text) == HFV_WEB_STRANGER);
    FUZZ_REQUIRE(!hfv_web_gate_allows_host(&gate, text) || !strpbrk(text, "/@ "));
    free(text);
    return 0;
}
