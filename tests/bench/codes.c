/* Speed and strength of the soft decoders, on antipodal bits in white noise. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "fec/bch.h"
#include "fec/golay.h"
#include "fec/reed_solomon.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double processor_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

/* `es_n0_db` of minus infinity gives noise that claims to be a signal. */
static void receive(hfv_random *random, const uint8_t *bits, int count, double es_n0_db,
                    float *log_ratios) {
    const double mean = 4 * hfv_db_to_power(es_n0_db), spread = mean > 0 ? sqrt(2 * mean) : 2;
    for (int i = 0; i < count; i++)
        log_ratios[i] = (float)((bits[i] ? -mean : mean) + spread * hfv_random_gaussian(random));
}

static void time_golay(hfv_random *random) {
    enum { WORDS = 256, CALLS = 200000 };
    static float in[WORDS][HFV_GOLAY_BITS];
    float out[HFV_GOLAY_BITS];
    for (int i = 0; i < WORDS; i++)
        receive(random, (uint8_t[HFV_GOLAY_BITS]){0}, HFV_GOLAY_BITS, -INFINITY, in[i]);
    const double start = processor_us();
    for (int i = 0; i < CALLS; i++) hfv_golay_soften(in[i % WORDS], out);
    const double middle = processor_us();
    for (int i = 0; i < CALLS; i++) hfv_golay_evidence(in[i % WORDS]);
    printf("Golay: %.2f us for every bit's log-ratio, %.2f us for the evidence alone\n",
           (middle - start) / CALLS, (processor_us() - middle) / CALLS);
}

static void try_rs(hfv_random *random, hfv_osd *decoder, double es_n0_db, int effort, int trials) {
    static const double limits[] = {0.5, 0.1, 0.01};
    int right[HFV_COUNT(limits)] = {0}, wrong[HFV_COUNT(limits)] = {0};
    double spent_us = 0;
    for (int trial = 0; trial < trials; trial++) {
        uint8_t sent[HFV_RS_BITS], found[HFV_RS_BITS];
        float log_ratios[HFV_RS_BITS];
        for (int i = 0; i < HFV_RS_DATA_BITS; i++) sent[i] = hfv_random_bits(random) & 1;
        hfv_rs_encode_bits(sent);
        receive(random, sent, HFV_RS_BITS, es_n0_db, log_ratios);
        spent_us -= processor_us();
        const double doubt = hfv_osd_decode(decoder, log_ratios, effort, found).doubt;
        spent_us += processor_us();
        for (size_t i = 0; i < HFV_COUNT(limits); i++)
            (memcmp(sent, found, sizeof sent) == 0 ? right : wrong)[i] += doubt < limits[i];
    }
    printf("RS  %5.1f dB, effort %d: %7.1f us", es_n0_db, effort, spent_us / trials);
    for (size_t i = 0; i < HFV_COUNT(limits); i++)
        printf("; doubt < %g: %4d right, %2d wrong", limits[i], right[i], wrong[i]);
    printf(" of %d\n", trials);
}

static void try_bch(hfv_random *random, hfv_osd *decoder, double es_n0_db, int effort, int trials) {
    int right = 0, wrong = 0;
    const hfv_bch_message sent = {5, "a fixed test"};
    uint8_t word[HFV_BCH_BITS];
    hfv_bch_encode(&sent, word);
    const double start = processor_us();
    for (int trial = 0; trial < trials; trial++) {
        float log_ratios[HFV_BCH_BITS];
        receive(random, word, HFV_BCH_BITS, es_n0_db, log_ratios);
        hfv_bch_message found;
        if (!hfv_bch_decode(decoder, log_ratios, effort, &found)) continue;
        const bool same =
            found.control == sent.control && memcmp(found.mi, sent.mi, sizeof sent.mi) == 0;
        right += same;
        wrong += !same;
    }
    printf("BCH %5.1f dB, effort %d: %7.1f us; %d right, %d wrong of %d\n", es_n0_db, effort,
           (processor_us() - start) / trials, right, wrong, trials);
}

int main(void) {
    hfv_random random = hfv_random_start(1, 0);
    time_golay(&random);
    hfv_osd *rs = hfv_rs_decoder_create(), *bch = hfv_bch_decoder_create();
    if (!rs || !bch) return EXIT_FAILURE;
    const double rs_levels_db[] = {-INFINITY, -4, -3, 2, 10}, bch_levels_db[] = {-1, 0};
    for (size_t i = 0; i < HFV_COUNT(rs_levels_db); i++)
        for (int effort = 0; effort <= HFV_OSD_MAX_EFFORT; effort++)
            try_rs(&random, rs, rs_levels_db[i], effort, 1000);
    for (size_t i = 0; i < HFV_COUNT(bch_levels_db); i++)
        for (int effort = 1; effort <= HFV_OSD_MAX_EFFORT; effort++)
            try_bch(&random, bch, bch_levels_db[i], effort, 300);
    hfv_osd_destroy(rs);
    hfv_osd_destroy(bch);
    return EXIT_SUCCESS;
}
