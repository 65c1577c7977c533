/* Shares a fixed number of sub-receivers among the candidates. */
#ifndef HFV_LINK_SCANNER_POOL_H
#define HFV_LINK_SCANNER_POOL_H

#include "link/scanner/subreceiver.h"

typedef struct hfv_pool hfv_pool;

/* `scene` must outlive it. NULL without memory. */
hfv_pool *hfv_pool_create(hfv_scene *scene, const hfv_rx_config *config);
void hfv_pool_destroy(hfv_pool *pool); /* Accepts NULL. */

/* Sends a sub-receiver to each candidate that has none, as far as they go round. */
void hfv_pool_answer(hfv_pool *pool, const hfv_candidate_list *candidates);
/* Call it after every block. */
void hfv_pool_run(hfv_pool *pool);
/* Ends the stream for every sub-receiver. */
void hfv_pool_finish(hfv_pool *pool);

#endif
