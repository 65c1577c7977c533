/* The station's TLS certificate. */
#ifndef HFV_APPS_TALK_WEB_SERVER_CERTIFICATE_H
#define HFV_APPS_TALK_WEB_SERVER_CERTIFICATE_H

#include "radio/error.h"

#include <openssl/x509.h>

enum { HFV_FINGERPRINT_BYTES = 3 * 32 };

/* Unless `path` exists, makes a key and a self-signed certificate there for this machine. */
bool hfv_certificate_make_once(const char *path, hfv_error *error);
/* Reads a certificate, and checks that the key is its own. Both are PEM, and may be one file. NULL
 * on failure; else for X509_free(). */
X509 *hfv_certificate_read(const char *path, const char *key_path, hfv_error *error);
/* Its SHA-256, as browsers show it. */
void hfv_certificate_fingerprint(const X509 *certificate, char text[HFV_FINGERPRINT_BYTES]);

#endif
