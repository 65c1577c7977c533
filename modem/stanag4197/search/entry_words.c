#include "modem/stanag4197/search/entry_words.h"

#include "dsp/lanes.h"
#include "fec/golay.h"

enum { BINS = HFV_MAX_BINS };

/* A nearer floor saves time, and drops a faint signal (bench_receiver entry). */
static const float hopeless_evidence = -9;
/* Lower rejects more patterns of other modems, and more real signals (bench_receiver alarms). */
static const float runner_up_by_chance = 6;
static const float least_log_ratio = 0.6f, most_log_ratio = 5;

/* One bit of each tone's dibit, as log-ratios: twice over, so that a rotation needs no wrapping. */
typedef struct {
    float of[2 * HFV_TONES];
    bool telling;
} tone_bits;

/* Half of a word's bits must be heard before the rest can agree with them. Constant bits make a
 * valid word under every rotation, and other modems idle so. */
static bool is_telling(const float log_ratios[HFV_TONES]) {
    float sum = 0, size = 0;
    int heard = 0;
    for (int tone = 0; tone < HFV_TONES; tone++) {
        sum += log_ratios[tone];
        size += fabsf(log_ratios[tone]);
        heard += fabsf(log_ratios[tone]) > least_log_ratio;
    }
    return heard > HFV_TONES / 2 && fabsf(sum) < 0.65f * size;
}

void hfv_entry_read_changes(const hfv_heard_frame *frame, int shift, float weight,
                            float complex changes[HFV_TONES]) {
    const int first = BINS / 2 + hfv_voice_shape.first_bin + shift;
    const float complex scale =
        weight * hfv_phasor(-(double)shift * hfv_voice_shape.samples / BINS);
    for (int tone = 0; tone < HFV_TONES; tone++)
        changes[tone] = scale * (frame->bins[first + tone] * conjf(frame[-1].bins[first + tone]));
}

static void read_bits(const hfv_heard_frame *frame, const hfv_entry_hypothesis *how,
                      tone_bits bits[2]) {
    const float weight = 2 * how->snr * (1 + how->snr) / (1 + 2 * how->snr) /
                         hfv_maxf(frame[0].power, frame[-1].power);
    float complex changes[HFV_TONES];
    hfv_entry_read_changes(frame, how->shift, weight, changes);
    for (int tone = 0; tone < HFV_TONES; tone++) {
        const int place = hfv_layout_tone(&how->layout, tone);
        float both[2];
        hfv_dibit_log_ratios(&how->changes, changes[tone], &both[0], &both[1]);
        for (int side = 0; side < 2; side++)
            bits[side].of[place] = bits[side].of[HFV_TONES + place] =
                hfv_clampf(both[side], -most_log_ratio, most_log_ratio);
    }
    for (int side = 0; side < 2; side++) bits[side].telling = is_telling(bits[side].of);
}

static float words_evidence(const tone_bits bits[2], const hfv_frame_layout *layout, int rotation,
                            int age) {
    float evidence = 0;
    for (const tone_bits *side = bits; side < bits + 2; side++) {
        if (!side->telling) continue;
        const float *by_dibit = side->of + hfv_wrap(rotation - layout->step * age, HFV_TONES);
        float word[HFV_WORD_BITS];
        for (int i = 0; i < HFV_WORD_BITS; i++) word[i] = by_dibit[layout->word_dibits[i]];
        for (int i = 0; layout->word_flips && i < HFV_WORD_BITS; i++)
            word[i] *= hfv_layout_word_sign(layout, i);
        evidence += hfv_golay_evidence(word);
    }
    return evidence;
}

/* Goes back in time, dropping rotations as they fail. A runner-up that also fits shows some other
 * pattern than the code's. */
hfv_entry_verdict hfv_entry_weigh_rotations(const hfv_heard_frame *frames, int count,
                                            const hfv_entry_hypothesis *how) {
    float sums[HFV_TONES] = {0};
    bool dropped[HFV_TONES] = {0};
    hfv_entry_verdict best = {0};
    for (int age = 0, alive = HFV_TONES; age < count - 1 && alive > 0; age++) {
        tone_bits bits[2];
        read_bits(&frames[count - 1 - age], how, bits);
        hfv_entry_verdict first = {-INFINITY, 0};
        float second = 0;
        for (int rotation = 0; rotation < HFV_TONES; rotation++) {
            if (dropped[rotation]) continue;
            sums[rotation] += words_evidence(bits, &how->layout, rotation, age);
            dropped[rotation] = sums[rotation] < hopeless_evidence;
            alive -= dropped[rotation];
            second = hfv_maxf(second, hfv_minf(first.evidence, sums[rotation]));
            if (sums[rotation] > first.evidence)
                first = (hfv_entry_verdict){sums[rotation], rotation};
        }
        first.evidence -= 2 * hfv_maxf(second - runner_up_by_chance, 0);
        if (first.evidence > best.evidence) best = first;
    }
    return best;
}

int hfv_entry_count_heard(const hfv_heard_frame *frames, int count, const hfv_entry_hypothesis *how,
                          int rotation) {
    float sum = 0, most = 0;
    int heard = 1;
    for (int age = 0; age < count - 1; age++) {
        const hfv_heard_frame *frame = &frames[count - 1 - age];
        tone_bits bits[2];
        read_bits(frame, how, bits);
        sum += words_evidence(bits, &how->layout, rotation, age) +
               hfv_minf(hfv_minf(frame[0].prefix_evidence, frame[-1].prefix_evidence), 3);
        if (sum <= most) continue;
        most = sum;
        heard = age + 1;
    }
    return heard;
}
