/* The connected browsers, each with a queue in and a queue out. Here the server's thread meets the
 * station's, and neither waits for the other or for a browser. */
#ifndef HFV_APPS_TALK_WEB_SERVER_ROSTER_H
#define HFV_APPS_TALK_WEB_SERVER_ROSTER_H

#include "apps/talk/web/server/gate.h"
#include "apps/talk/web/server/message.h"

#include <cjson/cJSON.h>
#include <stdint.h>

enum {
    HFV_WEB_MOST_CLIENTS = 16,
    HFV_WEB_MOST_LISTENERS = 12, /* So that they cannot crowd the operator out. */
    HFV_WEB_MESSAGES_A_SECOND = 200,
    HFV_WEB_ORDERS_A_SECOND = 40,
    HFV_WEB_UNSENT_BYTES = 256 * 1024,
    HFV_WEB_HEADROOM_BYTES = 16 /* Before a message, where its frame's header goes. */
};

/* A client's number is never used again. These stand for several at once. */
enum { HFV_WEB_TO_ALL = -1, HFV_WEB_TO_OPERATORS = -2, HFV_WEB_TO_EARS = -3 };

/* The first byte of a binary message to a browser. */
typedef enum { HFV_WEB_SPECTRUM = 1, HFV_WEB_SPEECH = 2 } hfv_web_binary;

typedef struct hfv_web_parcel {
    struct hfv_web_parcel *next;
    size_t count;
    bool binary;
    unsigned char bytes[]; /* The headroom, then the message. */
} hfv_web_parcel;

typedef struct hfv_web_roster hfv_web_roster;

/* `wake` tells the server that there is something to send. NULL without memory. */
hfv_web_roster *hfv_web_roster_create(void (*wake)(void *user), void *user);
void hfv_web_roster_destroy(hfv_web_roster *roster); /* Accepts NULL. */

/* For the server. */

bool hfv_web_roster_has_room(hfv_web_roster *roster, hfv_web_role role);
int hfv_web_roster_join(hfv_web_roster *roster, hfv_web_role role); /* 0 if there is no room. */
void hfv_web_roster_leave(hfv_web_roster *roster, int client);
/* Counts a message of any kind. False if the client sends too many, and must go. */
bool hfv_web_roster_admit(hfv_web_roster *roster, int client, double now_s);
/* Queues an order, or answers why not. False if the client sends too many, and must go. */
bool hfv_web_roster_receive(hfv_web_roster *roster, int client, const char *text, size_t count,
                            double now_s);
bool hfv_web_roster_has_mail(hfv_web_roster *roster, int client);
bool hfv_web_roster_is_behind(hfv_web_roster *roster, int client); /* So far that it must go. */
hfv_web_parcel *hfv_web_roster_collect(hfv_web_roster *roster, int client); /* To free; or NULL. */

/* For the station. */

/* A newcomer gets nothing that is sent to several until it has been taken here. 0 if none. */
int hfv_web_roster_take_newcomer(hfv_web_roster *roster, hfv_web_role *role);
/* Every client is to be taken once more, but misses nothing meanwhile. */
void hfv_web_roster_greet_again(hfv_web_roster *roster);
/* Gives the client whose order it is, or 0. The clients take turns. */
int hfv_web_roster_take_order(hfv_web_roster *roster, hfv_web_order *order);
size_t hfv_web_roster_count(hfv_web_roster *roster, int whom);
/* Deletes `event`. */
void hfv_web_roster_send(hfv_web_roster *roster, int whom, cJSON *event);
void hfv_web_roster_tell(hfv_web_roster *roster, int whom, const char *event, const char *text);
void hfv_web_roster_send_binary(hfv_web_roster *roster, int whom, hfv_web_binary kind,
                                const uint8_t *bytes, size_t count);

#endif
