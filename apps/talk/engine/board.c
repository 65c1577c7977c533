#include "apps/talk/engine/board.h"

#include "radio/io/utc.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_ORDERS = 256, MOST_EVENTS = 256 };

/* Places in a circular array. When it is full, the oldest gives way. */
typedef struct {
    size_t first, count;
} queue;

struct hfv_board {
    pthread_mutex_t lock;
    hfv_talk_status status;
    queue order_queue, event_queue;
    hfv_order orders[MOST_ORDERS];
    hfv_talk_event events[MOST_EVENTS];
};

static size_t take_place(queue *places, size_t capacity) {
    const size_t place = places->first;
    places->first = (place + 1) % capacity;
    places->count--;
    return place;
}

static size_t add_place(queue *places, size_t capacity) {
    if (places->count == capacity) take_place(places, capacity);
    return (places->first + places->count++) % capacity;
}

hfv_board *hfv_board_create(hfv_knobs knobs) {
    hfv_board *board = calloc(1, sizeof *board);
    if (!board) return NULL;
    pthread_mutex_init(&board->lock, NULL);
    board->status.knobs = knobs;
    board->status.sender.mode = knobs.mode;
    return board;
}

void hfv_board_destroy(hfv_board *board) {
    if (!board) return;
    for (hfv_order order; hfv_board_take_order(board, &order);) free(order.message);
    pthread_mutex_destroy(&board->lock);
    free(board);
}

/* The last place is kept for the orders that unkey, and holds the most final of them. */
static bool enqueue(hfv_board *board, hfv_order order) {
    queue *places = &board->order_queue;
    if (order.kind < HFV_ORDER_UNKEY && places->count >= MOST_ORDERS - 1) return false;
    if (order.kind != HFV_ORDER_PLAY) order.mode = board->status.knobs.mode;
    if (places->count < MOST_ORDERS) {
        board->orders[add_place(places, MOST_ORDERS)] = order;
    } else {
        hfv_order *last = &board->orders[(places->first + MOST_ORDERS - 1) % MOST_ORDERS];
        if (order.kind > last->kind) *last = order;
    }
    board->status.orders_waiting = true;
    return true;
}

static void set_knobs(hfv_knobs *knobs, const hfv_order *order) {
    knobs->drops += order->kind == HFV_ORDER_DROP;
    switch (order->kind) {
    case HFV_ORDER_MODE: knobs->mode = order->mode; break;
    case HFV_ORDER_MONITOR: knobs->monitor = order->on; break;
    case HFV_ORDER_MIC_GAIN: knobs->microphone_gain_db = order->gain_db; break;
    case HFV_ORDER_SPEAKER_GAIN: knobs->speaker_gain_db = order->gain_db; break;
    case HFV_ORDER_DROP:
    case HFV_ORDER_REPLAY:
        knobs->replay = order->kind == HFV_ORDER_REPLAY ? order->number : 0;
        knobs->replay_orders++;
        break;
    default: break;
    }
}

bool hfv_board_order(hfv_board *board, hfv_order order) {
    pthread_mutex_lock(&board->lock);
    set_knobs(&board->status.knobs, &order);
    const bool taken = order.kind > HFV_ORDER_QUIT || enqueue(board, order);
    pthread_mutex_unlock(&board->lock);
    if (!taken) free(order.message);
    return taken;
}

bool hfv_board_take_order(hfv_board *board, hfv_order *order) {
    pthread_mutex_lock(&board->lock);
    const bool any = board->order_queue.count > 0;
    if (any) *order = board->orders[take_place(&board->order_queue, MOST_ORDERS)];
    pthread_mutex_unlock(&board->lock);
    return any;
}

void hfv_board_show_sender(hfv_board *board, const hfv_sender_status *status) {
    pthread_mutex_lock(&board->lock);
    board->status.sender = *status;
    board->status.orders_waiting = board->order_queue.count > 0;
    pthread_mutex_unlock(&board->lock);
}

void hfv_board_show_listener(hfv_board *board, const hfv_listener_status *status) {
    pthread_mutex_lock(&board->lock);
    board->status.listener = *status;
    pthread_mutex_unlock(&board->lock);
}

hfv_talk_status hfv_board_status(hfv_board *board) {
    pthread_mutex_lock(&board->lock);
    const hfv_talk_status status = board->status;
    pthread_mutex_unlock(&board->lock);
    return status;
}

void hfv_board_post(hfv_board *board, const hfv_talk_event *event) {
    pthread_mutex_lock(&board->lock);
    hfv_talk_event *posted = &board->events[add_place(&board->event_queue, MOST_EVENTS)];
    *posted = *event;
    posted->utc_s = hfv_utc_now();
    pthread_mutex_unlock(&board->lock);
}

void hfv_board_tell(hfv_board *board, hfv_talk_event_kind kind, const char *format, ...) {
    hfv_talk_event event = {.kind = kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(event.text, sizeof event.text, format, arguments);
    va_end(arguments);
    hfv_board_post(board, &event);
}

bool hfv_board_take_event(hfv_board *board, hfv_talk_event *event) {
    pthread_mutex_lock(&board->lock);
    const bool any = board->event_queue.count > 0;
    if (any) *event = board->events[take_place(&board->event_queue, MOST_EVENTS)];
    pthread_mutex_unlock(&board->lock);
    return any;
}
