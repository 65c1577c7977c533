#include "apps/talk/web/server/certificate.h"

#include "apps/talk/web/server/secret.h"

#include <errno.h>
#include <limits.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>
#include <string.h>
#include <unistd.h>

enum { LIFE_DAYS = 3650, SERIAL_BITS = 127 };

static bool extend(X509 *certificate, int kind, const char *value) {
    X509_EXTENSION *extension = X509V3_EXT_conf_nid(NULL, NULL, kind, value);
    const bool added = extension && X509_add_ext(certificate, extension, -1);
    X509_EXTENSION_free(extension);
    return added;
}

static bool sign(X509 *certificate, EVP_PKEY *key) {
    char host[HOST_NAME_MAX + 1] = "localhost", names[2 * sizeof host + 64];
    gethostname(host, sizeof host - 1);
    snprintf(names, sizeof names, "DNS:%s,DNS:%s.local,DNS:localhost", host, host);
    X509_NAME *name = X509_get_subject_name(certificate);
    /* Firefox refuses two certificates with one issuer and serial number. */
    BIGNUM *serial = BN_new();
    const bool made = serial && BN_rand(serial, SERIAL_BITS, BN_RAND_TOP_ONE, BN_RAND_BOTTOM_ANY) &&
                      BN_to_ASN1_INTEGER(serial, X509_get_serialNumber(certificate)) &&
                      X509_set_version(certificate, X509_VERSION_3) &&
                      X509_time_adj_ex(X509_getm_notBefore(certificate), -1, 0, NULL) &&
                      X509_time_adj_ex(X509_getm_notAfter(certificate), LIFE_DAYS, 0, NULL) &&
                      X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC,
                                                 (const unsigned char *)"hfvoice", -1, -1, 0) &&
                      X509_set_issuer_name(certificate, name) &&
                      X509_set_pubkey(certificate, key) &&
                      extend(certificate, NID_subject_alt_name, names) &&
                      extend(certificate, NID_basic_constraints, "critical,CA:FALSE") &&
                      extend(certificate, NID_ext_key_usage, "serverAuth") &&
                      X509_sign(certificate, key, EVP_sha256());
    BN_free(serial);
    return made;
}

bool hfv_certificate_make_once(const char *path, hfv_error *error) {
    if (access(path, F_OK) == 0) return true;
    EVP_PKEY *key = EVP_EC_gen("P-256");
    X509 *certificate = X509_new();
    BIO *pem = BIO_new(BIO_s_mem());
    bool made = (key && certificate && pem && sign(certificate, key) &&
                 PEM_write_bio_X509(pem, certificate) &&
                 PEM_write_bio_PrivateKey(pem, key, NULL, NULL, 0, NULL, NULL)) ||
                hfv_fail(error, "%s: OpenSSL could not make a certificate", path);
    if (made) {
        char *bytes;
        const long count = BIO_get_mem_data(pem, &bytes);
        made = hfv_secret_keep(path, bytes, (size_t)count, error);
    }
    BIO_free(pem);
    X509_free(certificate);
    EVP_PKEY_free(key);
    return made;
}

static bool has_key(const X509 *certificate, const char *path, hfv_error *error) {
    FILE *file = fopen(path, "re");
    if (!file) return hfv_fail(error, "%s: %s", path, strerror(errno));
    char no_passphrase[] = ""; /* Without one, OpenSSL would ask at the terminal. */
    EVP_PKEY *key = PEM_read_PrivateKey(file, NULL, NULL, no_passphrase);
    fclose(file);
    if (!key)
        return hfv_fail(error, "%s holds no PEM key, or one with a passphrase; see --web-key",
                        path);
    const bool fits = X509_check_private_key(certificate, key);
    EVP_PKEY_free(key);
    return fits || hfv_fail(error, "%s is the key of another certificate", path);
}

X509 *hfv_certificate_read(const char *path, const char *key_path, hfv_error *error) {
    FILE *file = fopen(path, "re");
    if (!file) {
        hfv_fail(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    X509 *certificate = PEM_read_X509(file, NULL, NULL, NULL);
    fclose(file);
    if (!certificate)
        hfv_fail(error, "%s holds no PEM certificate", path);
    else if (has_key(certificate, key_path, error))
        return certificate;
    X509_free(certificate);
    return NULL;
}

void hfv_certificate_fingerprint(const X509 *certificate, char text[HFV_FINGERPRINT_BYTES]) {
    unsigned char digest[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    X509_digest(certificate, EVP_sha256(), digest, &size);
    OPENSSL_buf2hexstr_ex(text, HFV_FINGERPRINT_BYTES, NULL, digest, size, ':');
}
