/* A view is one face of the station: the screen, the console, the socket, the browser. The desk
 * calls every view from its one loop, on the main thread, so none of these may block. */
#ifndef HFV_APPS_TALK_VIEW_H
#define HFV_APPS_TALK_VIEW_H

#include "apps/talk/engine/event.h"
#include "apps/talk/settings.h"

#include <poll.h>

enum { HFV_MOST_VIEWS = 8, HFV_MOST_WATCHED = 32 };

typedef struct hfv_desk hfv_desk;
typedef struct hfv_view hfv_view;

/* One source of orders, of which a view may have many. The desk knows it by its address. */
typedef struct {
    const char *name; /* For messages, such as "the screen". */
} hfv_client;

/* All but `close` may be NULL. */
typedef struct {
    /* Adds to the `ready` event, before the first turn. A log must hold no secret. */
    void (*describe)(hfv_view *view, cJSON *ready, bool for_log);
    /* Fills in the descriptors that should wake the desk, and says how many. */
    size_t (*watch)(hfv_view *view, struct pollfd watched[HFV_MOST_WATCHED]);
    /* Called at each turn, some fifty times a second, with those descriptors after the poll. */
    void (*serve)(hfv_view *view, const struct pollfd *watched);
    void (*on_event)(hfv_view *view, const hfv_talk_event *event);
    hfv_samples_fn *on_band;    /* The radio's audio, at the desk's `band.rate_hz`. */
    hfv_samples_fn *on_speaker; /* All that the speaker is given, in bursts, at 16 kHz. */
    /* The station has stopped by then, and the view has had its last events. */
    void (*close)(hfv_view *view);
} hfv_view_ops;

/* A view's own struct begins with this, and is the `user` of its samples. */
struct hfv_view {
    const hfv_view_ops *ops;
    bool remote; /* The station runs on for its sake when standard input ends. */
    /* Lines for the operator at the start, up to a NULL, that are never logged. May be NULL. */
    const char *const *notices;
};

typedef struct {
    bool (*is_wanted)(const hfv_talk_settings *settings);
    /* The ports and the dial are open, and the engine has yet to start. NULL on failure. */
    hfv_view *(*open)(hfv_desk *desk, hfv_error *error);
} hfv_view_kind;

extern const hfv_view_kind hfv_view_kinds[]; /* Up to a row of NULL. */

/* Whether the screen is used. Otherwise the console is. Ask before the screen opens. */
bool hfv_talk_has_screen(const hfv_talk_settings *settings);

#endif
