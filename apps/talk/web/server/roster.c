#include "apps/talk/web/server/roster.h"

#include "apps/report/json.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WAITING_ORDERS = 64 };

/* A leaky bucket that holds one second's worth. */
typedef struct {
    double level, at_s;
} bucket;

typedef struct {
    int number; /* 0 for a free seat. */
    hfv_web_role role;
    bool greeted, up_to_date, wants_sound, behind;
    bucket messages, orders;
    hfv_web_order waiting[MOST_WAITING_ORDERS];
    size_t first_waiting, waiting_count;
    hfv_web_parcel *oldest, *newest;
    size_t unsent_bytes;
} seat;

struct hfv_web_roster {
    pthread_mutex_t lock;
    void (*wake)(void *user);
    void *user;
    int last_number;
    size_t turn;
    seat seats[HFV_WEB_MOST_CLIENTS];
};

#define EACH_SEAT(one, roster)                                                                     \
    for (seat * (one) = (roster)->seats; (one) < (roster)->seats + HFV_WEB_MOST_CLIENTS; (one)++)

hfv_web_roster *hfv_web_roster_create(void (*wake)(void *user), void *user) {
    hfv_web_roster *roster = calloc(1, sizeof *roster);
    if (!roster) return NULL;
    pthread_mutex_init(&roster->lock, NULL);
    roster->wake = wake;
    roster->user = user;
    return roster;
}

static void vacate(seat *one) {
    for (hfv_web_parcel *parcel = one->oldest, *next; parcel; parcel = next) {
        next = parcel->next;
        free(parcel);
    }
    memset(one, 0, sizeof *one);
}

void hfv_web_roster_destroy(hfv_web_roster *roster) {
    if (!roster) return;
    EACH_SEAT(one, roster) vacate(one);
    pthread_mutex_destroy(&roster->lock);
    free(roster);
}

/* Takes the lock. The server asks only for clients that have joined and not left. */
static seat *lock_seat(hfv_web_roster *roster, int client) {
    pthread_mutex_lock(&roster->lock);
    EACH_SEAT(one, roster) if (one->number == client) return one;
    abort();
}

static bool unlock(hfv_web_roster *roster, bool result) {
    pthread_mutex_unlock(&roster->lock);
    return result;
}

bool hfv_web_roster_has_room(hfv_web_roster *roster, hfv_web_role role) {
    int clients = 0, listeners = 0;
    pthread_mutex_lock(&roster->lock);
    EACH_SEAT(one, roster) {
        clients += one->number != 0;
        listeners += one->role == HFV_WEB_LISTENER;
    }
    return unlock(roster, clients < HFV_WEB_MOST_CLIENTS &&
                              (role == HFV_WEB_OPERATOR || listeners < HFV_WEB_MOST_LISTENERS));
}

int hfv_web_roster_join(hfv_web_roster *roster, hfv_web_role role) {
    if (!hfv_web_roster_has_room(roster, role)) return 0;
    seat *one = lock_seat(roster, 0);
    const int client = one->number = ++roster->last_number;
    one->role = role;
    pthread_mutex_unlock(&roster->lock);
    return client;
}

void hfv_web_roster_leave(hfv_web_roster *roster, int client) {
    vacate(lock_seat(roster, client));
    pthread_mutex_unlock(&roster->lock);
}

static bool pour(bucket *into, double a_second, double now_s) {
    into->level = fmax(into->level - (now_s - into->at_s) * a_second, 0) + 1;
    into->at_s = now_s;
    return into->level <= a_second;
}

bool hfv_web_roster_admit(hfv_web_roster *roster, int client, double now_s) {
    seat *one = lock_seat(roster, client);
    return unlock(roster, pour(&one->messages, HFV_WEB_MESSAGES_A_SECOND, now_s));
}

bool hfv_web_roster_receive(hfv_web_roster *roster, int client, const char *text, size_t count,
                            double now_s) {
    hfv_web_order order;
    hfv_error error;
    bool valid = hfv_web_order_parse(text, count, &order, &error);
    seat *one = lock_seat(roster, client);
    if (!pour(&one->orders, HFV_WEB_ORDERS_A_SECOND, now_s) ||
        one->waiting_count == MOST_WAITING_ORDERS)
        return unlock(roster, false);
    if (valid && order.verb == HFV_WEB_SOUND)
        one->wants_sound = order.on;
    else if (valid && one->role != HFV_WEB_OPERATOR)
        valid = hfv_fail(&error, "this address can only listen");
    else if (valid)
        one->waiting[(one->first_waiting + one->waiting_count++) % MOST_WAITING_ORDERS] = order;
    pthread_mutex_unlock(&roster->lock);
    if (!valid) hfv_web_roster_tell(roster, client, "refused", error.text);
    return true;
}

bool hfv_web_roster_has_mail(hfv_web_roster *roster, int client) {
    return unlock(roster, lock_seat(roster, client)->oldest != NULL);
}

bool hfv_web_roster_is_behind(hfv_web_roster *roster, int client) {
    return unlock(roster, lock_seat(roster, client)->behind);
}

hfv_web_parcel *hfv_web_roster_collect(hfv_web_roster *roster, int client) {
    seat *one = lock_seat(roster, client);
    hfv_web_parcel *parcel = one->oldest;
    if (parcel) {
        one->oldest = parcel->next;
        one->unsent_bytes -= parcel->count;
    }
    pthread_mutex_unlock(&roster->lock);
    return parcel;
}

int hfv_web_roster_take_newcomer(hfv_web_roster *roster, hfv_web_role *role) {
    int client = 0;
    pthread_mutex_lock(&roster->lock);
    EACH_SEAT(one, roster) {
        if (client || !one->number || one->up_to_date) continue;
        one->greeted = one->up_to_date = true;
        client = one->number;
        *role = one->role;
    }
    pthread_mutex_unlock(&roster->lock);
    return client;
}

void hfv_web_roster_greet_again(hfv_web_roster *roster) {
    pthread_mutex_lock(&roster->lock);
    EACH_SEAT(one, roster) one->up_to_date = false;
    pthread_mutex_unlock(&roster->lock);
}

int hfv_web_roster_take_order(hfv_web_roster *roster, hfv_web_order *order) {
    int client = 0;
    pthread_mutex_lock(&roster->lock);
    for (size_t tried = 0; !client && tried < HFV_WEB_MOST_CLIENTS; tried++) {
        seat *one = &roster->seats[roster->turn++ % HFV_WEB_MOST_CLIENTS];
        if (one->waiting_count == 0 || !one->greeted) continue;
        *order = one->waiting[one->first_waiting++ % MOST_WAITING_ORDERS];
        one->waiting_count--;
        client = one->number;
    }
    pthread_mutex_unlock(&roster->lock);
    return client;
}

static bool is_among(const seat *one, int whom) {
    switch (whom) {
    case HFV_WEB_TO_ALL: return one->greeted;
    case HFV_WEB_TO_OPERATORS: return one->greeted && one->role == HFV_WEB_OPERATOR;
    case HFV_WEB_TO_EARS: return one->greeted && one->wants_sound;
    default: return one->number && one->number == whom;
    }
}

size_t hfv_web_roster_count(hfv_web_roster *roster, int whom) {
    size_t count = 0;
    pthread_mutex_lock(&roster->lock);
    EACH_SEAT(one, roster) count += is_among(one, whom);
    pthread_mutex_unlock(&roster->lock);
    return count;
}

/* A client that misses one message would show a false picture, so it gets no more. */
static void post_to(seat *one, const uint8_t *kind, const void *bytes, size_t count) {
    const size_t whole = (kind != NULL) + count;
    const bool fits = !one->behind && one->unsent_bytes + whole <= HFV_WEB_UNSENT_BYTES;
    hfv_web_parcel *parcel = fits ? malloc(sizeof *parcel + HFV_WEB_HEADROOM_BYTES + whole) : NULL;
    one->behind = !parcel;
    if (!parcel) return;
    *parcel = (hfv_web_parcel){.count = whole, .binary = kind != NULL};
    if (kind) parcel->bytes[HFV_WEB_HEADROOM_BYTES] = *kind;
    memcpy(parcel->bytes + HFV_WEB_HEADROOM_BYTES + parcel->binary, bytes, count);
    *(one->oldest ? &one->newest->next : &one->oldest) = parcel;
    one->newest = parcel;
    one->unsent_bytes += whole;
}

static void post(hfv_web_roster *roster, int whom, const uint8_t *kind, const void *bytes,
                 size_t count) {
    bool any = false;
    pthread_mutex_lock(&roster->lock);
    EACH_SEAT(one, roster) {
        if (!is_among(one, whom)) continue;
        post_to(one, kind, bytes, count);
        any = true;
    }
    if (unlock(roster, any)) roster->wake(roster->user);
}

void hfv_web_roster_send(hfv_web_roster *roster, int whom, cJSON *event) {
    char *text = cJSON_PrintUnformatted(event);
    if (text) post(roster, whom, NULL, text, strlen(text));
    cJSON_free(text);
    cJSON_Delete(event);
}

void hfv_web_roster_tell(hfv_web_roster *roster, int whom, const char *event, const char *text) {
    cJSON *object = hfv_json_event(event);
    hfv_json_add_text(object, "text", text);
    hfv_web_roster_send(roster, whom, object);
}

void hfv_web_roster_send_binary(hfv_web_roster *roster, int whom, hfv_web_binary kind,
                                const uint8_t *bytes, size_t count) {
    post(roster, whom, &(uint8_t){(uint8_t)kind}, bytes, count);
}
