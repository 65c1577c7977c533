#include "radio/drivers.h"

#include "dsp/maths.h"
#include "radio/card/card.h"
#include "radio/file/file.h"
#include "radio/net/net.h"
#include "radio/sdr/endpoint.h"

#include <string.h>

static const hfv_endpoint_driver files = {.kind = HFV_ENDPOINT_FILE,
                                          .open_source = hfv_file_source_open,
                                          .open_sink = hfv_file_sink_open};

static const hfv_endpoint_driver drivers[] = {
    {"-", HFV_ENDPOINT_STANDARD, .open_source = hfv_file_source_open,
     .open_sink = hfv_file_sink_open},
    {"audio:", HFV_ENDPOINT_AUDIO, HFV_CAN_LIVE, .open_port = hfv_card_open},
    {"soapy:", HFV_ENDPOINT_SOAPY, HFV_CAN_LIVE | HFV_CAN_IQ | HFV_CAN_TUNE | HFV_CAN_TRANSMIT,
     .open_source = hfv_sdr_source_open, .open_sink = hfv_sdr_sink_open},
    {"rtl_tcp:", HFV_ENDPOINT_NETWORK, HFV_CAN_LIVE | HFV_CAN_IQ | HFV_CAN_TUNE,
     .open_source = hfv_rtl_tcp_open},
    {"udp:", HFV_ENDPOINT_NETWORK, HFV_CAN_LIVE | HFV_CAN_FORMAT, .open_source = hfv_udp_open},
};

const hfv_endpoint_driver *hfv_endpoint_driver_of(const char *name) {
    for (size_t i = 0; i < HFV_COUNT(drivers); i++) {
        const char *spelling = drivers[i].spelling;
        const size_t length = strlen(spelling);
        if (strncmp(name, spelling, length) == 0 && (spelling[length - 1] == ':' || !name[length]))
            return &drivers[i];
    }
    return &files;
}
