/* Makes a gate, a certificate and the printed addresses from the settings. */
#ifndef HFV_APPS_TALK_WEB_DOOR_H
#define HFV_APPS_TALK_WEB_DOOR_H

#include "apps/talk/web/options.h"
#include "apps/talk/web/server/gate.h"
#include "radio/io/path.h"

/* It must not move. */
typedef struct {
    hfv_web_gate gate;
    const char *certificate_path, *key_path; /* NULL without TLS. */
    hfv_path own_certificate;                /* Empty unless it is in use. */
} hfv_web_door;

typedef struct {
    char text[HFV_WEB_HOST_BYTES + HFV_WEB_TOKEN_DIGITS + 32];
} hfv_web_url;

/* Opens no socket. Free it even if this fails. */
bool hfv_web_door_prepare(hfv_web_door *door, const hfv_web_settings *settings, hfv_error *error);
/* A stranger's has no token. */
hfv_web_url hfv_web_door_url(const hfv_web_door *door, hfv_web_role role);
void hfv_web_door_free(hfv_web_door *door);

#endif
