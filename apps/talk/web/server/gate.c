#include "apps/talk/web/server/gate.h"

#include "apps/talk/web/server/secret.h"
#include "radio/io/text_reader.h"

#include <arpa/inet.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void hfv_web_random_digits(char *text, size_t digits) {
    unsigned char bytes[HFV_WEB_TOKEN_DIGITS / 2];
    if (digits > HFV_WEB_TOKEN_DIGITS || getentropy(bytes, digits / 2) != 0) abort();
    for (size_t i = 0; i < digits / 2; i++) snprintf(text + 2 * i, 3, "%02x", bytes[i]);
}

static bool read_token(hfv_text_reader *reader, char *token, hfv_error *error) {
    const hfv_read_status status = hfv_text_reader_next(reader, error);
    if (status == HFV_READ_FAILED) return false;
    if (status != HFV_READ_OK || strlen(reader->line) != HFV_WEB_TOKEN_DIGITS ||
        reader->line[strspn(reader->line, "0123456789abcdefABCDEF")])
        return hfv_text_reader_fail(reader, error,
                                    "it should be two lines of %d hex digits; delete the file to "
                                    "get new tokens",
                                    HFV_WEB_TOKEN_DIGITS);
    memcpy(token, reader->line, HFV_WEB_TOKEN_DIGITS);
    return true;
}

bool hfv_web_gate_set_tokens(hfv_web_gate *gate, const char *path, hfv_error *error) {
    hfv_web_random_digits(gate->operator_token, HFV_WEB_TOKEN_DIGITS);
    hfv_web_random_digits(gate->listener_token, HFV_WEB_TOKEN_DIGITS);
    if (!path) return true;
    struct stat file;
    if (stat(path, &file) != 0) {
        char text[2 * sizeof gate->operator_token + 1];
        snprintf(text, sizeof text, "%s\n%s\n", gate->operator_token, gate->listener_token);
        if (!hfv_secret_keep(path, text, strlen(text), error)) return false;
    } else if (!S_ISREG(file.st_mode) || file.st_mode & (S_IRWXG | S_IRWXO)) {
        return hfv_fail(error, "%s must be a file that only its owner can read: chmod 600", path);
    }
    hfv_text_reader reader;
    if (!hfv_text_reader_open(&reader, path, NULL, error)) return false;
    const bool read = read_token(&reader, gate->operator_token, error) &&
                      read_token(&reader, gate->listener_token, error);
    hfv_text_reader_close(&reader);
    return read && (strcmp(gate->operator_token, gate->listener_token) != 0 ||
                    hfv_fail(error, "%s: the two tokens must differ", path));
}

hfv_web_role hfv_web_gate_role(const hfv_web_gate *gate, const char *token) {
    if (strlen(token) != HFV_WEB_TOKEN_DIGITS) return HFV_WEB_STRANGER;
    const bool operates = CRYPTO_memcmp(token, gate->operator_token, HFV_WEB_TOKEN_DIGITS) == 0;
    const bool listens = CRYPTO_memcmp(token, gate->listener_token, HFV_WEB_TOKEN_DIGITS) == 0;
    return operates ? HFV_WEB_OPERATOR : listens ? HFV_WEB_LISTENER : HFV_WEB_STRANGER;
}

static bool is_number(const char *name) {
    char inner[INET6_ADDRSTRLEN];
    struct in6_addr number;
    const size_t length = strlen(name);
    if (name[0] != '[' || name[length - 1] != ']') return inet_pton(AF_INET, name, &number) == 1;
    return snprintf(inner, sizeof inner, "%.*s", (int)length - 2, name + 1) < (int)sizeof inner &&
           inet_pton(AF_INET6, inner, &number) == 1;
}

bool hfv_web_gate_allows_host(const hfv_web_gate *gate, const char *host) {
    const char *colon = strrchr(host, ':');
    const bool has_port = colon && !colon[1 + strspn(colon + 1, "0123456789")];
    const size_t length = has_port ? (size_t)(colon - host) : strlen(host);
    char name[HFV_WEB_HOST_BYTES];
    /* To OpenSSL a leading dot would mean any name below. */
    if (length == 0 || length >= sizeof name || *host == '.') return false;
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    if (!strcasecmp(name, gate->address.host) || !strcasecmp(name, "localhost") ||
        !strcmp(name, "127.0.0.1") || !strcmp(name, "[::1]"))
        return true;
    return (!gate->address.loopback && is_number(name)) ||
           (gate->certificate && X509_check_host(gate->certificate, name, length,
                                                 X509_CHECK_FLAG_NEVER_CHECK_SUBJECT, NULL) == 1);
}

bool hfv_web_gate_allows_origin(const hfv_web_gate *gate, const char *origin, const char *host) {
    const char *scheme = gate->certificate ? "https://" : "http://";
    return !strncmp(origin, scheme, strlen(scheme)) && !strcasecmp(origin + strlen(scheme), host);
}
