#include "apps/talk/web/options.h"

#include "apps/report/messages.h"
#include "apps/talk/web/headset.h"

#include <string.h>

#define WEB_OPTION(name, value_name, field, help)                                                  \
    HFV_OPTION(name, value_name, hfv_parse_text, hfv_web_settings, field, help)

const hfv_option hfv_web_options[] = {
    {WEB_OPTION("web", "[HOST:]PORT", address,
                "serve the station to browsers; on loopback unless a host is named, and 0 is any "
                "free port")},
    {WEB_OPTION("web-cert", "FILE", certificate,
                "the TLS certificate, as PEM (beyond loopback, one made once and kept)")},
    {WEB_OPTION("web-key", "FILE", key, "its key, if that is in another file")},
    {WEB_OPTION("web-tokens", "FILE", tokens,
                "keep the address's tokens in this file, so that bookmarks last (new each time)")},
    {0}};

bool hfv_is_web_endpoint(const char *name) {
    return name && strcmp(name, HFV_WEB_ENDPOINT) == 0;
}

/* The page may have saved that choice, on a station that is not always started with --web. */
static bool do_without_web(const hfv_arguments *arguments, const char *option,
                           const char **endpoint, hfv_error *error) {
    if (!hfv_is_web_endpoint(*endpoint)) return true;
    *endpoint = "audio:default";
    if (!hfv_arguments_refuse(arguments, option,
                              "web needs --web PORT; a file of that name is ./web", error))
        return false;
    hfv_print_note("The saved %s is a browser's, so without --web it is %s.", option, *endpoint);
    return true;
}

bool hfv_web_options_check(const hfv_web_settings *settings, const hfv_arguments *arguments,
                           const char **microphone, const char **speaker, hfv_error *error) {
    if (settings->address)
        return !settings->key || settings->certificate ||
               hfv_fail_usage(error, "--web-key needs --web-cert");
    return hfv_arguments_refuse_among(arguments, hfv_web_options, "needs --web", error) &&
           do_without_web(arguments, "mic", microphone, error) &&
           do_without_web(arguments, "speaker", speaker, error);
}
