/* What a channel will do to a signal, told from its settings. */
#ifndef HFV_CHANNEL_PREDICT_H
#define HFV_CHANNEL_PREDICT_H

#include <hfvoice/channel.h>

/* The peak of a tone of power `dbfs`. */
double hfv_tone_amplitude(double dbfs, bool iq);

/* A path's share of the signal's amplitude. */
double hfv_path_amplitude(const hfv_channel_config *config, size_t path);

/* When the input of `input_s` comes out, along a path with no delay. */
double hfv_channel_output_time_s(const hfv_channel_config *config, double input_s);

/* A size that fewer than one output sample in 10^10 passes, before interference and the gain,
 * for a signal whose envelope peaks at `peak_dbfs`. */
double hfv_channel_output_peak(const hfv_channel_config *config, double peak_dbfs);

#endif
