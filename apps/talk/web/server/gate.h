/* Who may come in: the tokens, and the checks on what a request says of its Host and Origin. */
#ifndef HFV_APPS_TALK_WEB_SERVER_GATE_H
#define HFV_APPS_TALK_WEB_SERVER_GATE_H

#include "apps/talk/web/server/address.h"

#include <openssl/x509.h>

enum { HFV_WEB_TOKEN_DIGITS = 32 };

typedef enum { HFV_WEB_STRANGER, HFV_WEB_LISTENER, HFV_WEB_OPERATOR } hfv_web_role;

typedef struct {
    hfv_web_address address;
    X509 *certificate; /* NULL without TLS. */
    char operator_token[HFV_WEB_TOKEN_DIGITS + 1], listener_token[HFV_WEB_TOKEN_DIGITS + 1];
} hfv_web_gate;

/* Fills `text` with an even number of hex digits that nobody can guess. */
void hfv_web_random_digits(char *text, size_t digits);

/* New ones each time, unless `path` names a file that keeps them. That is made if need be. */
bool hfv_web_gate_set_tokens(hfv_web_gate *gate, const char *path, hfv_error *error);
hfv_web_role hfv_web_gate_role(const hfv_web_gate *gate, const char *token);
/* A site can point a name of its own at this machine, and is then its own origin. So a Host must be
 * a number, or a name that is known to be ours. Any port will do, for the sake of tunnels. */
bool hfv_web_gate_allows_host(const hfv_web_gate *gate, const char *host);
bool hfv_web_gate_allows_origin(const hfv_web_gate *gate, const char *origin, const char *host);

#endif
