#include <hfvoice/channel.h>

#include "dsp/maths.h"

#include <string.h>

/* Each but the first is two paths of equal power and spread. */
static const struct {
    const char *name;
    double delay_ms, spread_hz;
} profiles[] = {
    {"awgn", 0, 0},
    /* ITU-R F.520 */
    {"good", 0.5, 0.1},
    {"moderate", 1, 0.5},
    {"poor", 2, 1},
    {"flutter", 0.5, 10},
    /* ITU-R F.1487, by latitude */
    {"low-quiet", 0.5, 0.5},
    {"low-moderate", 2, 1.5},
    {"low-disturbed", 6, 10},
    {"mid-quiet", 0.5, 0.1},
    {"mid-moderate", 1, 0.5},
    {"mid-disturbed", 2, 1},
    {"mid-nvis", 7, 1},
    {"high-quiet", 1, 0.5},
    {"high-moderate", 3, 10},
    {"high-disturbed", 7, 30},
};

const char *hfv_channel_profile_name(size_t index) {
    return index < HFV_COUNT(profiles) ? profiles[index].name : NULL;
}

hfv_status hfv_channel_set_profile(hfv_channel_config *config, const char *name) {
    if (!config || !name) return HFV_ERR_ARGUMENT;
    for (size_t i = 0; i < HFV_COUNT(profiles); i++) {
        if (strcmp(name, profiles[i].name) != 0) continue;
        config->paths[0] = config->paths[1] =
            (hfv_channel_path){.spread_hz = profiles[i].spread_hz};
        config->paths[1].delay_ms = profiles[i].delay_ms;
        config->path_count = profiles[i].spread_hz > 0 ? 2 : 0;
        return HFV_OK;
    }
    return HFV_ERR_ARGUMENT;
}
