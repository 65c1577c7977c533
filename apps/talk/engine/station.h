/* Runs a sender and a listener in real time, on a thread each, so that neither the receiver's
 * bursts of work nor a slow terminal can hold up the signal or the PTT. */
#ifndef HFV_APPS_TALK_ENGINE_STATION_H
#define HFV_APPS_TALK_ENGINE_STATION_H

#include "apps/talk/engine/listener.h"
#include "apps/talk/engine/sender.h"

typedef struct hfv_station hfv_station;

/* `sender` is NULL for a station that only listens. Once `*stop` is true, the PTT drops and the
 * threads end. NULL on failure. */
hfv_station *hfv_station_start(hfv_sender *sender, hfv_listener *listener, hfv_board *board,
                               const atomic_bool *stop, hfv_error *error);
/* Call it many times a second: the PTT drops if the controls hang, since nobody could unkey. False
 * once the station has stopped. */
bool hfv_station_attend(hfv_station *station);
/* Drops the PTT and frees the station. False if a device had failed. */
bool hfv_station_stop(hfv_station *station, hfv_error *error);

#endif
