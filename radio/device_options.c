#include "radio/device_options.h"

#include <math.h>

hfv_device_options hfv_no_device_options(void) {
    return (hfv_device_options){
        .card_latency_s = NAN,
        .sdr_rate_hz = NAN,
        .gain_db = NAN,
        .tx_gain_db = NAN,
        .sdr_ppm = NAN,
        .ptt = {.lead_s = NAN, .tail_s = NAN, .limit_s = HFV_DEFAULT_TX_LIMIT_S}};
}
