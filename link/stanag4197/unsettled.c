#include <hfvoice/receiver.h>

#include "fec/bch.h"
#include "modem/stanag4197/reading.h"

#include <string.h>

void hfv_transmission_unsettled(const hfv_transmission *transmission,
                                char text[HFV_READING_TEXT_SIZE]) {
    hfv_bch_message message = {.control = transmission->control};
    memcpy(message.mi, transmission->mi, sizeof message.mi);
    const bool start = transmission->preamble, word = transmission->has_mi;
    const bool golay =
        transmission->frames > transmission->lost && transmission->why != HFV_WHY_UNKNOWN_CODE;
    const bool chain = golay && transmission->mode == HFV_MODE_800;
    const bool payload = chain || (golay && transmission->mode == HFV_MODE_2400);
    unsigned shown = transmission->mode == HFV_MODE_NEURAL ? ~0U : 0;
    if (start) shown |= HFV_SHOWN_BY_PREAMBLE;
    if (word) shown |= HFV_SHOWN_BY_WORD;
    if (word && !hfv_bch_message_is_zero(&message)) shown |= HFV_SHOWN_BY_MESSAGE;
    if (golay) shown |= HFV_SHOWN_BY_GOLAY | (start ? HFV_SHOWN_BY_FIRST_FRAMES : 0);
    if (payload) shown |= HFV_SHOWN_BY_PAYLOAD | (start ? HFV_SHOWN_BY_FIRST_PAYLOAD : 0);
    if (chain) shown |= HFV_SHOWN_BY_CHAIN | (start ? HFV_SHOWN_BY_CHAIN_START : 0);
    hfv_reading_unsettled(shown, text);
}
