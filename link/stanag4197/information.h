/* How much a run of log-ratios says. */
#ifndef HFV_LINK_STANAG4197_INFORMATION_H
#define HFV_LINK_STANAG4197_INFORMATION_H

/* Each counts from 0, for one that says nothing, to 1. Close to the mutual information. */
static inline float hfv_information_bits(const float *log_ratios, int count) {
    float bits = 0;
    for (int i = 0; i < count; i++) {
        const float square = log_ratios[i] * log_ratios[i];
        const float grown = square * (1 + square / 14);
        bits += grown / (grown + 5.5f);
    }
    return bits;
}

#endif
