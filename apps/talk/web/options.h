/* What the command line and the settings file say about the browser station. */
#ifndef HFV_APPS_TALK_WEB_OPTIONS_H
#define HFV_APPS_TALK_WEB_OPTIONS_H

#include "apps/options/arguments.h"
#include "apps/talk/web/server/message.h"

enum { HFV_WEB_MOST_CARDS = 64 };

typedef struct {
    char endpoint[HFV_WEB_CARD_BYTES];
    bool input, output;
} hfv_web_card;

typedef struct {
    const char *address; /* NULL if there is no browser station. */
    const char *certificate, *key, *tokens;
    bool is_demo; /* It has no screen and no sound cards, and prints its address itself. */
    /* What the page may choose from. A choice points in here, and outlives the view. */
    hfv_web_card cards[HFV_WEB_MOST_CARDS];
    size_t card_count;
} hfv_web_settings;

extern const hfv_option hfv_web_options[];

bool hfv_is_web_endpoint(const char *name); /* Accepts NULL. */
/* Without --web, a `web` microphone or speaker from the settings file becomes the default card. */
bool hfv_web_options_check(const hfv_web_settings *settings, const hfv_arguments *arguments,
                           const char **microphone, const char **speaker, hfv_error *error);

#endif
