/** @file
 * What every part of libhfvoice shares, and the rules that all of it follows.
 *
 * - The library does no I/O. Its own code takes memory only in a `_create` function, but soxr,
 *   which resamples for it, grows its buffers as samples come. The `live` settings at audio rates,
 *   the LPC vocoders and mu-law do without soxr, and so take none.
 * - An object takes any number of samples or bits a call, and what it produces does not depend on
 *   how the input was cut. Results go to callbacks, which run inside the call that caused them
 *   and must not call back into the same object.
 * - One object is used by one thread at a time. Different objects are independent.
 * - Fill a config with its `_config_init(&config, sizeof config)`, then change what you need.
 *   Later releases add fields only at the end of a struct.
 * - Samples are floats with a full scale of 1.0. IQ samples are pairs, I first, and a count of
 *   them counts pairs. A sample that is not finite is taken as zero.
 * - A bit is a byte holding 0 or 1, in the order sent. A log-ratio is ln(P(0) / P(1)): positive
 *   for a 0, and zero where nothing is known.
 */
#ifndef HFVOICE_STATUS_H
#define HFVOICE_STATUS_H

#if defined(__GNUC__)
#define HFV_API __attribute__((visibility("default")))
#else
#define HFV_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    HFV_OK = 0,
    HFV_ERR_ARGUMENT, /**< A value is missing or outside its documented range. */
    HFV_ERR_MEMORY,   /**< Memory could not be had. */
    HFV_ERR_STATE     /**< The call does not fit what the object is doing. */
} hfv_status;

/** A short English phrase for `status`. Never NULL. */
HFV_API const char *hfv_status_text(hfv_status status);

/** The library's version, such as "1.2.0". */
HFV_API const char *hfv_version(void);

#ifdef __cplusplus
}
#endif
#endif
