/* The bar that says what the station is doing. */
#ifndef HFV_APPS_TALK_SCREEN_BANNER_H
#define HFV_APPS_TALK_SCREEN_BANNER_H

#include "apps/talk/desk.h"

typedef struct {
    char text[24];
} hfv_minutes;

hfv_minutes hfv_as_minutes(double seconds);
/* `alarm` may be NULL. */
void hfv_banner_draw(int row, const hfv_desk *desk, const char *alarm);

#endif
