/** @file
 * A simulated HF link for any signal: a Watterson ionosphere, noise, and the faults of real rigs.
 *
 * The signal meets, in order: the sender's clock error, its clipping, its passband, the paths,
 * inversion, the tuning error; then noise, crashes, the carrier and interference are added; and
 * last come the level swing, the gain and dropped samples.
 *
 * Output sample k lies at the time of input sample k, but for the paths' own delays, the clock
 * error and dropped samples. A seed gives the same fading, and crashes at the same times, whatever
 * the signal, its rate and the other settings.
 *
 * A power in dBFS is that of the mean square: a full-scale sine wave is -3 dBFS as audio, and a
 * full-scale phasor 0 dBFS as IQ.
 */
#ifndef HFVOICE_CHANNEL_H
#define HFVOICE_CHANNEL_H

#include <hfvoice/signal.h>
#include <hfvoice/vocoder.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HFV_MAX_PATHS 16
#define HFV_MAX_PATH_DELAY_MS 100.0
#define HFV_MAX_SPREAD_HZ 100.0
#define HFV_MAX_CLOCK_PPM 50000.0
#define HFV_MAX_CRASHES_PER_S 1000.0
#define HFV_MAX_CHANNEL_DB                                                                         \
    200.0 /**< No level, gain or SNR may pass this in the loud direction.                          \
           */

typedef struct {
    double delay_ms;
    double gain_db;   /**< Against the other paths: together they keep the average power. */
    double shift_hz;  /**< Doppler shift. */
    double spread_hz; /**< Twice the Gaussian spectrum's deviation. Zero for a steady path. */
} hfv_channel_path;

/** Fills `samples` with the next `count` of the interference, at the channel's rate and kind. */
typedef void hfv_interference_fn(void *user, float *samples, size_t count);

typedef struct hfv_channel hfv_channel;

/** By default the channel changes nothing. */
typedef struct {
    size_t size;
    double rate_hz; /**< 8000 by default. */
    bool iq;        /**< The samples are IQ pairs, and frequencies may be negative. */
    bool live;      /**< With a clock error, hold back less for spurs 70 dB down. */
    uint64_t seed;  /**< 1 by default. */
    /** The signal's power after clipping, which noise, crashes and the carrier are set against. */
    double signal_dbfs;
    double snr_db;     /**< Over the noise in 3 kHz; infinite by default. */
    size_t path_count; /**< Zero means one steady path. */
    hfv_channel_path paths[HFV_MAX_PATHS];
    double offset_hz;      /**< Moves the signal up. */
    double drift_hz_per_s; /**< Adds to the offset, from the first sample on. */
    double clock_ppm;      /**< How fast the sender's clock runs. */
    bool inverted;         /**< Audio at f moves to 3487.5 Hz - f, and IQ to -f. */
    double clip_dbfs;      /**< The envelope is held to that of a tone of this power; infinite. */
    /** Where the sender's filter is 6 dB down; its skirts are 200 Hz wide. Infinite by default. */
    double passband_low_hz, passband_high_hz;
    double crashes_per_s;  /**< Bursts of white noise at random times. */
    double crash_ms;       /**< 5 by default. */
    double crash_db;       /**< Their power in 3 kHz over the signal's; 23 by default. */
    double carrier_hz;     /**< 1500 by default. */
    double carrier_db;     /**< Over the signal; minus infinity by default. */
    double swing_db;       /**< Signal and noise together sink by this much and rise again. */
    double swing_period_s; /**< 10 by default. */
    double drop_every_s;   /**< At each multiple of this, if it is not zero, samples go missing. */
    double drop_ms;        /**< How many; 20 by default, and less than the interval. */
    double gain_db;        /**< Of the whole output, which is never clipped. */
    hfv_interference_fn *read_interference; /**< May be NULL. What it gives is added as it is. */
    void *interference_user;
    hfv_samples_fn *on_samples; /**< Required. */
    void *user;
} hfv_channel_config;

HFV_API void hfv_channel_config_init(hfv_channel_config *config, size_t size);
/** Sets the paths to `awgn` or to a profile of ITU-R F.520 or F.1487, such as `poor`. */
HFV_API hfv_status hfv_channel_set_profile(hfv_channel_config *config, const char *name);
/** The profiles' names, from index 0, and then NULL. */
HFV_API const char *hfv_channel_profile_name(size_t index);

/** On failure `*out` is NULL. */
HFV_API hfv_status hfv_channel_create(const hfv_channel_config *config, hfv_channel **out);
/** Takes any count. Up to about 50 ms are held back, and more with clipping or a clock error. */
HFV_API void hfv_channel_push(hfv_channel *channel, const float *samples, size_t count);
/** Gives out what is held. The channel's time carries on if more is pushed. */
HFV_API void hfv_channel_finish(hfv_channel *channel);
HFV_API void hfv_channel_destroy(hfv_channel *channel); /**< Accepts NULL. */

#ifdef __cplusplus
}
#endif
#endif
