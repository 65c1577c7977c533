#include "apps/talk/footswitch.h"

#include "apps/talk/desk.h"
#include "radio/ptt/switch.h"

#include <stdlib.h>

typedef struct {
    hfv_view view;
    hfv_client client;
    hfv_desk *desk;
    bool gone;
} footswitch;

bool hfv_footswitch_is_wanted(const hfv_talk_settings *settings) {
    return settings->endpoint.devices.ptt.input && hfv_talk_can_send(settings);
}

static size_t watch(hfv_view *view, struct pollfd *watched) {
    const footswitch *self = (footswitch *)view;
    const int socket = hfv_ptt_socket(self->desk->wiring.ptt, HFV_GUARD_SWITCH);
    watched[0] = (struct pollfd){.fd = self->gone ? -1 : socket, .events = POLLIN};
    return 1;
}

static void order(footswitch *self, hfv_order_kind kind) {
    hfv_error refusal;
    if (!hfv_desk_order(self->desk, &self->client, (hfv_order){.kind = kind}, &refusal))
        hfv_board_tell(self->desk->board, HFV_EVENT_WARNING, "%s", refusal.text);
}

/* Only a press keys, so one that outlasts the time limit or a drop must be made afresh. */
static void serve(hfv_view *view, const struct pollfd *watched) {
    footswitch *self = (footswitch *)view;
    hfv_desk *desk = self->desk;
    if (!watched[0].revents) return;
    hfv_error trouble;
    const hfv_switch_news news = hfv_switch_poll(desk->wiring.ptt, &trouble);
    if (news == HFV_SWITCH_PRESSED) order(self, HFV_ORDER_KEY);
    /* With no owner, it tells a sender that has reached its limit of the release. */
    if (news == HFV_SWITCH_RELEASED && (!desk->owner || desk->owner == &self->client))
        order(self, HFV_ORDER_UNKEY);
    if (news == HFV_SWITCH_TROUBLE)
        hfv_board_tell(desk->board, HFV_EVENT_WARNING, "%s", trouble.text);
    if (news == HFV_SWITCH_TROUBLE || news == HFV_SWITCH_GONE) hfv_desk_part(desk, &self->client);
    self->gone = news == HFV_SWITCH_GONE;
}

static void close_footswitch(hfv_view *view) {
    free(view);
}

hfv_view *hfv_footswitch_open(hfv_desk *desk, hfv_error *error) {
    static const hfv_view_ops ops = {.watch = watch, .serve = serve, .close = close_footswitch};
    footswitch *self = malloc(sizeof *self);
    if (!self) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *self = (footswitch){
        .view = {.ops = &ops, .remote = true}, .client.name = "the PTT switch", .desk = desk};
    return &self->view;
}
