#include "apps/sim/modems/scorecard.h"

#include "channel/predict.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool hfv_scorecard_open(hfv_scorecard *card, const hfv_trial *trial, const hfv_reception *reception,
                        hfv_tally *tally, hfv_error *error) {
    *card = (hfv_scorecard){.trial = trial,
                            .mode = hfv_mode_info_of(trial->point.modem->mode),
                            .sent = trial->sent,
                            .reception = reception,
                            .tally = tally};
    card->delivered = calloc(card->sent->frame_count + 1, sizeof *card->delivered);
    return card->delivered || hfv_fail(error, "out of memory");
}

double hfv_scorecard_heard_s(const hfv_scorecard *card, double sent_s) {
    const hfv_channel_config *channel = &card->reception->channel;
    double first_ms = channel->paths[0].delay_ms, last_ms = first_ms;
    for (size_t i = 1; i < channel->path_count; i++) {
        first_ms = fmin(first_ms, channel->paths[i].delay_ms);
        last_ms = fmax(last_ms, channel->paths[i].delay_ms);
    }
    return hfv_channel_output_time_s(channel,
                                     card->trial->lead_s + sent_s + (first_ms + last_ms) / 2000);
}

int hfv_scorecard_frame_at(const hfv_scorecard *card, double time_s) {
    const hfv_mode_info *mode = card->mode;
    int low = -1, high = (int)card->sent->frame_count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (time_s <
            hfv_scorecard_heard_s(card, mode->waveform->lead_s + (middle + 0.5) * mode->frame_s))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static bool is_protected(const hfv_scorecard *card, int bit) {
    return !card->mode->protects || card->mode->protects(bit);
}

static void count_bit(hfv_scorecard *card, bool protected_bit, bool wrong) {
    int64_t *of = card->tally->of;
    of[HFV_TALLY_BITS]++;
    of[HFV_TALLY_BIT_ERRORS] += wrong;
    of[protected_bit ? HFV_TALLY_PROTECTED_BITS : HFV_TALLY_UNPROTECTED_BITS]++;
    of[protected_bit ? HFV_TALLY_PROTECTED_ERRORS : HFV_TALLY_UNPROTECTED_ERRORS] += wrong;
}

void hfv_scorecard_count(hfv_scorecard *card, size_t number, const uint8_t *bits) {
    if (card->delivered[number]) return;
    card->delivered[number] = true;
    const uint8_t *sent = card->sent->frames[number];
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        count_bit(card, is_protected(card, i), bits[i] != sent[i]);
    card->tally->of[HFV_TALLY_WRONG] += memcmp(bits, sent, HFV_FRAME_BITS) != 0;
}

void hfv_scorecard_close(hfv_scorecard *card) {
    card->tally->of[HFV_TALLY_FRAMES] = (int64_t)card->sent->frame_count;
    for (size_t number = 0; number < card->sent->frame_count; number++) {
        if (card->delivered[number]) continue;
        card->tally->of[HFV_TALLY_LOST]++;
        int seen[2] = {0};
        for (int i = 0; i < HFV_FRAME_BITS; i++)
            count_bit(card, is_protected(card, i), seen[is_protected(card, i)]++ % 2);
    }
    free(card->delivered);
}
