/* Turns the keys that are typed into orders. */
#ifndef HFV_APPS_TALK_SCREEN_CONTROLS_H
#define HFV_APPS_TALK_SCREEN_CONTROLS_H

#include "apps/talk/screen/keyboard.h"
#include "apps/talk/screen/layout.h"
#include "apps/talk/screen/space_bar.h"

/* Set the first three, and leave the rest zero. */
typedef struct {
    hfv_client client;
    hfv_desk *desk;
    hfv_scene *scene;
    hfv_keyboard keyboard;
    hfv_space_bar space_bar, test_key; /* T keys the rig too, so it must not chatter either. */
    hfv_space_bar message_keys[HFV_MOST_MESSAGES];
} hfv_controls;

/* Takes what the terminal has. Call it many times a second, whether or not that is anything. */
void hfv_controls_run(hfv_controls *self);
void hfv_controls_drop(hfv_controls *self);

#endif
