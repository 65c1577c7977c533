#include "tests/support/stations.h"

#include "dsp/maths.h"
#include "link/modes.h"

#include <liquid/liquid.h>
#include <stdlib.h>
#include <string.h>

static hfv_mode sent_as(const test_station *station) {
    return station->mode == HFV_MODE_800 ? HFV_MODE_800 : HFV_MODE_2400;
}

static double frame_s(const test_station *station) {
    return hfv_mode_info_of(sent_as(station))->frame_s;
}

static test_bits make_payload(const test_station *station) {
    static test_bits spoken[2];
    const size_t count = (size_t)(station->speech_s / frame_s(station));
    if (station->mode == HFV_MODE_OPAQUE) return test_random_frames(station->seed, count);
    test_bits *speech = &spoken[station->mode == HFV_MODE_800], payload = {0};
    if (!speech->data) *speech = test_spoken_frames(hfv_mode_info_of(station->mode)->codec);
    const size_t period = speech->count / HFV_FRAME_BITS / 2 * 2; /* The sync bit alternates. */
    for (size_t i = 0; i < count; i++)
        test_keep_bits(&payload, speech->data + (14 * station->seed + i) % period * HFV_FRAME_BITS,
                       HFV_FRAME_BITS);
    return payload;
}

void test_station_send(test_station *station, test_samples *signal) {
    station->payload = make_payload(station);
    const test_sender sender = test_usual_sender(station->seed);
    const test_bits chained =
        station->mode == HFV_MODE_800 ? test_chained(station->payload) : (test_bits){0};
    test_samples own = {0};
    test_send(&sender, chained.data ? chained : station->payload, &own);
    station->end_s = station->start_s + (double)own.count / TEST_RATE_HZ;
    hfv_channel_config path = test_channel(INFINITY, station->seed);
    path.offset_hz = station->offset_hz;
    if (station->profile) hfv_channel_set_profile(&path, station->profile);
    if (station->profile || station->offset_hz != 0) test_propagate(path, &own);

    test_send_silence(station->start_s + (double)(own.count + 1) / TEST_RATE_HZ -
                          (double)signal->count / TEST_RATE_HZ,
                      signal);
    const long start = lround(station->start_s * TEST_RATE_HZ);
    const float gain = (float)hfv_db_to_amplitude(station->gain_db);
    for (long i = lround(station->unheard_s * TEST_RATE_HZ); i < (long)own.count; i++)
        if (start + i >= 0) signal->data[start + i] += gain * own.data[i];
    free(own.data);
    free(chained.data);
}

void test_add_channel_noise(double snr_db, uint64_t seed, test_samples *signal) {
    test_send_silence(0.3, signal);
    test_propagate(test_channel(snr_db, seed), signal);
}

bool test_is_from(const hfv_transmission *heard, const test_station *station) {
    return heard->has_mi &&
           memcmp(heard->mi, test_usual_sender(station->seed).message.mi, HFV_MI_BYTES) == 0;
}

static const uint8_t *sent_at(const test_station *station, double time_s) {
    const long number = lround((time_s - station->start_s - TEST_VOICE_START_S) / frame_s(station));
    if (number < 0 || (size_t)number >= station->payload.count / HFV_FRAME_BITS) return NULL;
    return station->payload.data + number * HFV_FRAME_BITS;
}

int test_frame_errors(const test_station *station, const hfv_rx_frame *frame) {
    const uint8_t *sent = sent_at(station, frame->time_s);
    int errors = 0;
    for (int i = 0; sent && i < HFV_FRAME_BITS; i++) errors += sent[i] != frame->bits[i];
    return sent ? errors : -1;
}

static test_hearing hear(test_samples signal, double lookahead_s) {
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    config.lookahead_s = lookahead_s;
    config.on_speech = NULL;
    config.on_diagnostics = NULL;
    const test_hearing hearing = test_hear(config, signal, 800);
    free(signal.data);
    return hearing;
}

static size_t count_good(const test_transmission *heard, const test_station *station,
                         double from_s) {
    size_t good = 0;
    for (const hfv_rx_frame *frame = heard->frames; frame < heard->frames + heard->frame_count;
         frame++) {
        const int errors = test_frame_errors(station, frame);
        good +=
            !frame->lost && frame->time_s >= from_s && errors >= 0 && errors <= HFV_FRAME_BITS / 10;
    }
    return good;
}

/* Nine tenths of what it sent from then on. */
static bool is_most(size_t good, const test_station *station, double from_s) {
    const double last_s = station->start_s + TEST_VOICE_START_S + station->speech_s;
    return (double)good >= 0.9 * (last_s - from_s) / frame_s(station) - 1;
}

static const char *judge_double(const test_hearing *hearing, const test_station *first,
                                const test_station *second) {
    if (hearing->count > TEST_MAX_TRANSMISSIONS) return "too many transmissions";
    const double clear_s = second->end_s + 0.2;
    size_t good = 0;
    unsigned last_id = 0;
    for (size_t i = 0; i < hearing->count; i++) {
        const hfv_transmission *end = &hearing->of[i].at_end;
        if (i > 0 && end->start_s < hearing->of[i - 1].at_end.end_s - 0.01) return "they overlap";
        if (end->why == HFV_WHY_RANDOM) return "called encrypted";
        if (!test_is_from(end, first)) {
            if (end->end_s > clear_s + 0.1) return "under the wrong call sign";
            continue;
        }
        if (end->resumes != last_id || hearing->of[i].at_start.resumes != last_id)
            return "`resumes` is wrong";
        if (end->mode != first->mode) return "in the wrong mode";
        last_id = end->id;
        good += count_good(&hearing->of[i], first, clear_s);
    }
    return is_most(good, first, clear_s) ? NULL : "speech is missing";
}

static const char *judge_reply(const test_hearing *hearing, const test_station *first,
                               const test_station *reply) {
    if (hearing->count != 2) return hearing->count < 2 ? "joined" : "split";
    const hfv_transmission *one = &hearing->of[0].at_end, *two = &hearing->of[1].at_end;
    const double heard_s = reply->start_s + reply->unheard_s;
    if (one->mode != first->mode || two->mode != reply->mode) return "in the wrong mode";
    if (two->has_mi || two->resumes) return "under the wrong call sign";
    if (one->end_s > heard_s + 0.6) return "the first runs on";
    return is_most(count_good(&hearing->of[1], reply, heard_s + 0.6), reply, heard_s + 0.6)
               ? NULL
               : "speech is missing";
}

typedef const char *judge_fn(const test_hearing *, const test_station *, const test_station *);

static const char *try_pair(test_station first, test_station second, double snr_db,
                            double lookahead_s, judge_fn *judge) {
    test_samples signal = {0};
    test_station_send(&first, &signal);
    test_station_send(&second, &signal);
    test_add_channel_noise(snr_db, first.seed, &signal);
    test_hearing hearing = hear(signal, lookahead_s);
    const char *fault = judge(&hearing, &first, &second);
    test_hearing_free(&hearing);
    free(first.payload.data);
    free(second.payload.data);
    return fault;
}

const char *test_double(test_station first, test_station second, double snr_db,
                        double lookahead_s) {
    return try_pair(first, second, snr_db, lookahead_s, judge_double);
}

const char *test_reply(test_station first, test_station reply, double snr_db, double lookahead_s) {
    return try_pair(first, reply, snr_db, lookahead_s, judge_reply);
}

static void count_frame(const test_station *station, const hfv_rx_frame *frame,
                        test_honesty *count) {
    const uint8_t *sent = sent_at(station, frame->time_s);
    if (!sent || frame->lost) return;
    const int errors = test_frame_errors(station, frame);
    bool spoilt = errors > HFV_FRAME_BITS / 10;
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        spoilt |= sent[i] != frame->bits[i] && hfv_mode_info_of(HFV_MODE_2400)->protects(i);
    count->lost--;
    count->doubtful += frame->doubtful;
    count->spoilt += spoilt;
    count->spoilt_as_good += spoilt && !frame->doubtful;
    count->wrong_as_good += errors > 0 && !frame->doubtful;
}

test_honesty test_count_spoilt(uint64_t seed, double snr_db, double step_hz, double lookahead_s) {
    test_station station = {.mode = HFV_MODE_2400, .seed = seed, .speech_s = 3, .offset_hz = 1e-9};
    test_samples signal = {0}, stepped = {0};
    test_station_send(&station, &signal);
    free(station.payload.data);
    station.offset_hz += step_hz;
    test_station_send(&station, &stepped);
    const size_t at = (size_t)(3 * TEST_RATE_HZ) + 37 * seed % 800;
    memcpy(signal.data + at, stepped.data + at, (signal.count - at) * sizeof(float));
    free(stepped.data);
    test_add_channel_noise(snr_db, seed, &signal);
    test_hearing hearing = hear(signal, lookahead_s);
    test_honesty count = {.sent = station.payload.count / HFV_FRAME_BITS};
    count.lost = count.sent;
    for (size_t i = 0; i < hfv_min_size(hearing.count, TEST_MAX_TRANSMISSIONS); i++)
        for (size_t k = 0; k < hearing.of[i].frame_count; k++)
            count_frame(&station, &hearing.of[i].frames[k], &count);
    test_hearing_free(&hearing);
    free(station.payload.data);
    return count;
}

/* Chebyshev, with eight poles at each edge and 1 dB of ripple, like a crystal filter. */
static void filter_steeply(test_samples *signal) {
    const double edges_hz[] = {2700, 300};
    for (int high_pass = 0; high_pass < 2; high_pass++) {
        iirfilt_rrrf filter = iirfilt_rrrf_create_prototype(
            LIQUID_IIRDES_CHEBY1, high_pass ? LIQUID_IIRDES_HIGHPASS : LIQUID_IIRDES_LOWPASS,
            LIQUID_IIRDES_SOS, 8, (float)(edges_hz[high_pass] / TEST_RATE_HZ), 0, 1, 60);
        iirfilt_rrrf_execute_block(filter, signal->data, (unsigned)signal->count, signal->data);
        iirfilt_rrrf_destroy(filter);
    }
}

double test_enter_through_filters(hfv_mode mode, uint64_t seed, double snr_db, double offset_hz) {
    /* Every other time the signal comes up out of the noise. */
    const double unheard_s = 1.7 + 0.0137 * (double)(seed % 30);
    test_station station = {.mode = mode,
                            .seed = seed,
                            .speech_s = 2,
                            .unheard_s = unheard_s,
                            .start_s = (double)(seed % 2) - unheard_s};
    test_samples signal = {0};
    test_station_send(&station, &signal);
    filter_steeply(&signal);
    hfv_channel_config channel = test_channel(snr_db, seed);
    channel.offset_hz = offset_hz;
    test_propagate(channel, &signal);
    filter_steeply(&signal);
    test_hearing hearing = hear(signal, HFV_RX_MAX_LOOKAHEAD_S);
    const hfv_transmission end = hearing.of[0].at_end;
    const hfv_phase_map usual = hfv_default_phase_map();
    const bool right =
        hearing.count == 1 && end.mode == mode && memcmp(&end.phase_map, &usual, sizeof usual) == 0;
    test_hearing_free(&hearing);
    free(station.payload.data);
    return right ? end.offset_hz - offset_hz : NAN;
}

size_t test_drop(test_station only, double at_s, double length_s, double snr_db,
                 uint64_t noise_seed, double lookahead_s) {
    test_samples signal = {0};
    test_station_send(&only, &signal);
    test_add_channel_noise(snr_db, noise_seed, &signal);
    const size_t from = (size_t)(at_s * TEST_RATE_HZ), cut = (size_t)(length_s * TEST_RATE_HZ);
    signal.count -= cut;
    memmove(signal.data + from, signal.data + from + cut, (signal.count - from) * sizeof(float));
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    config.lookahead_s = lookahead_s;
    test_hearing hearing = test_hear(config, signal, 800);
    const size_t count = hearing.count;
    test_hearing_free(&hearing);
    free(signal.data);
    free(only.payload.data);
    return count;
}
