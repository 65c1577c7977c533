/* Hamlib, loaded only when a rig is to be keyed or tuned. Linking it would double the time that
 * every command takes to start. Its structs change under one soname, so none is looked into. */
#ifndef HFV_RADIO_PTT_HAMLIB_LIBRARY_H
#define HFV_RADIO_PTT_HAMLIB_LIBRARY_H

#include "radio/error.h"

#include <hamlib/rig.h>

/* clang-format off */
#define HFV_HAMLIB_FUNCTIONS(X)                                                                    \
    X(rig_cleanup) X(rig_close) X(rig_get_caps_cptr) X(rig_get_caps_int) X(rig_get_conf2)          \
    X(rig_get_freq) X(rig_get_function_ptr) X(rig_get_mode) X(rig_get_ptt) X(rig_get_split_freq)   \
    X(rig_get_split_vfo) X(rig_init) X(rig_list_foreach_model) X(rig_load_all_backends)            \
    X(rig_open) X(rig_parse_mode) X(rig_set_cache_timeout_ms) X(rig_set_conf) X(rig_set_debug)     \
    X(rig_set_freq) X(rig_set_mode) X(rig_set_ptt) X(rig_strrmode) X(rig_token_lookup) X(rigerror2)
/* clang-format on */

/* Each member is Hamlib's function of the same name. */
typedef struct {
#define HFV_HAMLIB_MEMBER(name) __typeof__(name) *(name);
    HFV_HAMLIB_FUNCTIONS(HFV_HAMLIB_MEMBER)
#undef HFV_HAMLIB_MEMBER
} hfv_hamlib;

/* The library stays loaded. */
bool hfv_hamlib_load(hfv_hamlib *hamlib, hfv_error *error);

#endif
