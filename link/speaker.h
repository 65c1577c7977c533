/* Decides who has the speaker: in one audio channel, transmissions are given one at a time. */
#ifndef HFV_LINK_SPEAKER_H
#define HFV_LINK_SPEAKER_H

#include <stdbool.h>

/* One that may hold the speaker. */
typedef struct {
    /* Whether its signal is still there after `since_s`. */
    bool (*is_heard)(const void *owner, double since_s);
    /* Ends its transmission, with nothing from after `at_s`, and so releases the speaker. */
    void (*yield)(void *owner, double at_s);
    void *owner;
} hfv_contender;

/* Start it zeroed. */
typedef struct {
    const hfv_contender *holder, *last_holder;
    double released_s; /* Where the last holder's transmission ended. */
} hfv_speaker;

/* Whether a request would be granted. */
bool hfv_speaker_is_open(const hfv_speaker *speaker, double since_s);
/* Asks for it, for a signal that began at `since_s`. If so, any holder has yielded. */
bool hfv_speaker_request(hfv_speaker *speaker, const hfv_contender *contender, double since_s);
void hfv_speaker_release(hfv_speaker *speaker, double end_s);
/* Nothing before this may be given by `contender`, as another had the speaker. It keeps its own
 * transmissions apart itself. */
double hfv_speaker_free_from_s(const hfv_speaker *speaker, const hfv_contender *contender);

#endif
