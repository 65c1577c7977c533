/* Draws the whole screen, at whatever size it now has. */
#ifndef HFV_APPS_TALK_SCREEN_LAYOUT_H
#define HFV_APPS_TALK_SCREEN_LAYOUT_H

#include "apps/talk/desk.h"
#include "apps/talk/screen/journal.h"
#include "apps/talk/screen/waterfall.h"

typedef struct {
    const char *verb, *question; /* NULL while nothing is asked. */
    char answer[48];
} hfv_prompt;

/* What the screen shows besides the desk. */
typedef struct {
    hfv_screen_waterfall *waterfall;
    hfv_journal journal;
    const char *alarm; /* In place of the station's state, unless it is NULL. */
    hfv_prompt prompt;
    bool repeats; /* The next message is to be repeated. */
} hfv_scene;

void hfv_layout_draw(const hfv_desk *desk, const hfv_scene *scene);

#endif
