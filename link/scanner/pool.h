/* Shares a fixed number of listeners among the cues. */
#ifndef HFV_LINK_SCANNER_POOL_H
#define HFV_LINK_SCANNER_POOL_H

#include "link/scanner/listener.h"

typedef struct hfv_pool hfv_pool;

/* `scene` must outlive it. NULL without memory. */
hfv_pool *hfv_pool_create(hfv_scene *scene, const hfv_rx_config *config);
void hfv_pool_destroy(hfv_pool *pool); /* Accepts NULL. */

/* Sends a listener to each cue that has none, as far as they go round. */
void hfv_pool_answer(hfv_pool *pool, const hfv_cue_list *cues);
/* Call it after every block. */
void hfv_pool_run(hfv_pool *pool);
/* Ends the stream for every listener. */
void hfv_pool_finish(hfv_pool *pool);

#endif
