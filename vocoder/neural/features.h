/* What the neural mode knows of 10 ms of speech. The encoder was trained on these, so they are part
 * of the format. */
#ifndef HFV_VOCODER_NEURAL_FEATURES_H
#define HFV_VOCODER_NEURAL_FEATURES_H

enum {
    HFV_WIDEBAND_RATE_HZ = 16000,
    HFV_FEATURE_HOP = 160,
    HFV_FEATURE_BANDS = 26,
    HFV_FEATURE_COUNT = HFV_FEATURE_BANDS + 3,
    HFV_BLOCK_FRAMES = 4, /* In one OFDM symbol. */
    HFV_BLOCK_SAMPLES = HFV_BLOCK_FRAMES * HFV_FEATURE_HOP
};

/* Added to each band's power density. Speech at -26 dBFS lies about 45 dB above it. */
#define HFV_BAND_FLOOR 1e-8f
#define HFV_PITCH_REFERENCE_HZ 160.0f

typedef struct {
    float bands[HFV_FEATURE_BANDS]; /* log10 of the power density. */
    float pitch;                    /* Octaves above HFV_PITCH_REFERENCE_HZ. */
    float voicing[2];               /* The autocorrelation there: below 1400 Hz, and up to 4000. */
} hfv_features;

extern const float hfv_band_centres_hz[HFV_FEATURE_BANDS];

/* To and from the scale of the networks, on which each feature spans about -2 to 2. */
void hfv_features_normalise(const hfv_features *features, float values[HFV_FEATURE_COUNT]);
void hfv_features_restore(const float values[HFV_FEATURE_COUNT], hfv_features *features);

#endif
