#include "vocoder/neural/features.h"

enum { PITCH = HFV_FEATURE_BANDS, VOICING };

const float hfv_band_centres_hz[HFV_FEATURE_BANDS] = {
    60,   160,  260,  360,  460,  570,  690,  820,  960,  1110, 1270, 1440, 1620,
    1820, 2040, 2280, 2540, 2830, 3150, 3500, 3900, 4400, 5050, 5850, 6800, 7900};

void hfv_features_normalise(const hfv_features *features, float values[HFV_FEATURE_COUNT]) {
    for (int i = 0; i < HFV_FEATURE_BANDS; i++) values[i] = (features->bands[i] + 4.5f) / 1.5f;
    values[PITCH] = 2 * features->pitch;
    for (int i = 0; i < 2; i++) values[VOICING + i] = 4 * features->voicing[i] - 2;
}

void hfv_features_restore(const float values[HFV_FEATURE_COUNT], hfv_features *features) {
    for (int i = 0; i < HFV_FEATURE_BANDS; i++) features->bands[i] = 1.5f * values[i] - 4.5f;
    features->pitch = values[PITCH] / 2;
    for (int i = 0; i < 2; i++) features->voicing[i] = values[VOICING + i] / 4 + 0.5f;
}
