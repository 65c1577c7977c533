/* The drivers' log, which often holds the only cause of a failure. Safe on any thread. */
#ifndef HFV_RADIO_SDR_LOG_H
#define HFV_RADIO_SDR_LOG_H

#include "radio/error.h"

/* Forgets what was logged. Until the first call, drivers log to standard error. */
void hfv_sdr_log_clear(void);
bool hfv_sdr_log_has_error(void);
/* Adds the last error since the log was cleared, or else the last warning, to the error's text.
 * Gives false, for `return hfv_fail(...) || hfv_sdr_log_quote(error)`. */
bool hfv_sdr_log_quote(hfv_error *error);

#endif
