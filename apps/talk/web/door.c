#include "apps/talk/web/door.h"

#include "apps/folder.h"
#include "apps/talk/web/server/certificate.h"

#include <stdlib.h>

static bool make_own_certificate(hfv_web_door *door, hfv_error *error) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    const bool stated = state && *state;
    if (!stated && !(home && *home))
        return hfv_fail(error, "there is no HOME to keep a certificate in; give --web-cert");
    hfv_path folder;
    snprintf(folder.text, sizeof folder.text, "%s%s/hfvoice/", stated ? state : home,
             stated ? "" : "/.local/state");
    door->certificate_path = door->own_certificate.text;
    return hfv_make_folder(folder.text, error) &&
           (hfv_path_beside(&door->own_certificate, folder.text, "web.pem") ||
            hfv_fail(error, "%s: the name is too long", folder.text)) &&
           hfv_certificate_make_once(door->certificate_path, error);
}

bool hfv_web_door_prepare(hfv_web_door *door, const hfv_web_settings *settings, hfv_error *error) {
    *door = (hfv_web_door){.certificate_path = settings->certificate};
    hfv_web_gate *gate = &door->gate;
    if (!hfv_web_address_parse(settings->address, &gate->address, error) ||
        !hfv_web_gate_set_tokens(gate, settings->tokens, error))
        return false;
    if (!settings->certificate && gate->address.loopback) return true;
    if (!settings->certificate && !make_own_certificate(door, error)) return false;
    door->key_path = settings->key ? settings->key : door->certificate_path;
    gate->certificate = hfv_certificate_read(door->certificate_path, door->key_path, error);
    return gate->certificate != NULL;
}

hfv_web_url hfv_web_door_url(const hfv_web_door *door, hfv_web_role role) {
    const hfv_web_gate *gate = &door->gate;
    const char *const tokens[] = {[HFV_WEB_STRANGER] = "",
                                  [HFV_WEB_LISTENER] = gate->listener_token,
                                  [HFV_WEB_OPERATOR] = gate->operator_token};
    hfv_web_url url;
    snprintf(url.text, sizeof url.text, "%s://%s:%u/%s%s", gate->certificate ? "https" : "http",
             gate->address.host, gate->address.port, *tokens[role] ? "?token=" : "", tokens[role]);
    return url;
}

void hfv_web_door_free(hfv_web_door *door) {
    X509_free(door->gate.certificate);
}
