#include "radio/net/rtl_protocol.h"

#include "dsp/maths.h"
#include "radio/sdr/dial.h"

#include <ctype.h>
#include <endian.h>
#include <string.h>

enum { FREQUENCY = 1, RATE, MANUAL_GAIN, GAIN, PPM, AGC = 8, DIRECT, OFFSET_TUNING, BIAS_TEE = 14 };
enum { TUNER_R828D = 6, MOST_TUNER = 255, MOST_GAINS = 1000, DIRECT_FROM_Q = 2 };

static const double usual_rate_hz = 250e3, most_gain_db = 50;
static const double tuner_floor_hz = 24e6, direct_top_hz = 28.8e6, tuner_top_hz = 2.2e9;

/* Named as in SoapyRTLSDR. Direct sampling comes first. */
static const struct {
    const char *name;
    uint8_t command;
    int most;
} settings[HFV_RTL_SETTING_COUNT] = {{"direct_samp", DIRECT, 2},
                                     {"offset_tune", OFFSET_TUNING, 1},
                                     {"digital_agc", AGC, 1},
                                     {"biastee", BIAS_TEE, 1}};

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncmp(text, word, length) == 0;
}

static bool take_setting(hfv_rtl_dongle *dongle, const char *pair, size_t length) {
    static const char *const values[] = {"0", "false", "1", "true", "2"};
    const size_t name_length = strcspn(pair, "=,");
    for (size_t i = 0; name_length < length && i < HFV_COUNT(settings); i++)
        for (int k = 0; is_word(pair, name_length, settings[i].name) && k < 5; k++) {
            if (!is_word(pair + name_length + 1, length - name_length - 1, values[k])) continue;
            dongle->settings[i] = k / 2;
            return k / 2 <= settings[i].most;
        }
    return false;
}

bool hfv_rtl_init(hfv_rtl_dongle *dongle, const char *name, const hfv_endpoint_options *options,
                  hfv_error *error) {
    const hfv_device_options *devices = &options->devices;
    double rate_hz = isnan(options->in_rate_hz) ? devices->sdr_rate_hz : options->in_rate_hz;
    rate_hz = isnan(rate_hz) ? usual_rate_hz : round(rate_hz);
    *dongle = (hfv_rtl_dongle){.name = name,
                               .rate_hz = rate_hz,
                               .gain_db = devices->gain_db,
                               .ppm = devices->sdr_ppm,
                               .settings = {-1, -1, -1, -1}};
    if (!(rate_hz > 225e3 && rate_hz <= 300e3) && !(rate_hz > 900e3 && rate_hz <= 3.2e6))
        return hfv_fail_usage(error,
                              "%s: an RTL-SDR takes 225001 to 300000 or 900001 to 3200000 samples "
                              "a second, not %.10g",
                              name, rate_hz);
    if (dongle->gain_db < -10 || dongle->gain_db > most_gain_db)
        return hfv_fail_usage(error, "%s: its gain goes from -10 to %g dB at most, not to %g", name,
                              most_gain_db, dongle->gain_db);
    if (devices->antenna || devices->sdr_stream_args)
        return hfv_fail_usage(error, "--antenna and --sdr-stream do not apply to %s", name);
    for (const char *pair = devices->sdr_settings; pair && *pair;) {
        const size_t length = strcspn(pair, ",");
        if (!take_setting(dongle, pair, length))
            return hfv_fail_usage(
                error,
                "%s takes direct_samp=0, 1 or 2, and offset_tune, digital_agc and "
                "biastee as true or false; not %.*s",
                name, (int)length, pair);
        pair += length + (pair[length] == ',');
    }
    return hfv_dial_check(name, hfv_frequency_of_interest_hz(options), error);
}

bool hfv_rtl_greeted(hfv_rtl_dongle *dongle, const uint8_t *bytes, size_t count, hfv_error *error) {
    if (memcmp(bytes, "RTL0", hfv_min_size(count, 4)) != 0) {
        char shown[HFV_RTL_GREETING_BYTES + 1] = "";
        for (size_t i = 0; i < count; i++)
            shown[i] = (char)(bytes[i] < 0x80 && isprint(bytes[i]) ? bytes[i] : '?');
        return hfv_fail(error, "%s is not an rtl_tcp server: its header is \"%s\", not \"RTL0\"",
                        dongle->name, shown);
    }
    if (count < HFV_RTL_GREETING_BYTES)
        return hfv_fail(error, "%s: the server's header is cut short, at %zu of %d bytes",
                        dongle->name, count, HFV_RTL_GREETING_BYTES);
    uint32_t fields[3];
    memcpy(fields, bytes, sizeof fields);
    dongle->tuner = be32toh(fields[1]);
    return (dongle->tuner <= MOST_TUNER && be32toh(fields[2]) <= MOST_GAINS) ||
           hfv_fail(error, "%s: the server's header is nonsense: tuner %u, with %u gains",
                    dongle->name, dongle->tuner, be32toh(fields[2]));
}

static void put(hfv_rtl_dongle *dongle, uint8_t command, double value) {
    const uint32_t argument = htobe32((uint32_t)llround(value));
    dongle->commands[dongle->command_bytes] = command;
    memcpy(dongle->commands + dongle->command_bytes + 1, &argument, sizeof argument);
    dongle->command_bytes += 1 + sizeof argument;
}

/* Without --sdr-ppm or a setting, the server keeps what it was started with. */
static void configure(hfv_rtl_dongle *dongle) {
    put(dongle, RATE, dongle->rate_hz);
    if (!isnan(dongle->ppm)) put(dongle, PPM, dongle->ppm);
    for (size_t i = 1; i < HFV_COUNT(settings); i++)
        if (dongle->settings[i] >= 0) put(dongle, settings[i].command, dongle->settings[i]);
}

/* The greeting names no product, but the R828D that can reach HF is a Blog V4, by its upconverter.
 */
static int direct_sampling_for(const hfv_rtl_dongle *dongle, double hz) {
    if (dongle->settings[0] >= 0) return dongle->settings[0];
    return hz < tuner_floor_hz && dongle->tuner != TUNER_R828D ? DIRECT_FROM_Q : 0;
}

bool hfv_rtl_tune(hfv_rtl_dongle *dongle, const hfv_endpoint_options *options, double *center_hz,
                  hfv_error *error) {
    const double hz = hfv_frequency_of_interest_hz(options);
    const double wanted_hz =
        isnan(options->center_hz) ? hz - hfv_dial_offset_hz(dongle->rate_hz) : options->center_hz;
    const int direct = direct_sampling_for(dongle, wanted_hz);
    if (!hfv_dial_check(dongle->name, hz, error) ||
        !hfv_dial_check_center(dongle->name, options, wanted_hz, dongle->rate_hz, error))
        return false;
    const double top_hz = direct ? direct_top_hz : tuner_top_hz;
    if (hz > top_hz)
        return hfv_fail_usage(error, "%s cannot reach %.10g MHz: its range ends at %g MHz",
                              dongle->name, hz / 1e6, top_hz / 1e6);
    /* The dongle corrects whole ppm, and the frequency takes up the rest. */
    const double scale = isnan(dongle->ppm) ? 1 : 1 + (dongle->ppm - round(dongle->ppm)) * 1e-6;
    const double stated_hz = round(wanted_hz / scale);
    dongle->command_bytes = 0;
    if (!dongle->configured) configure(dongle);
    if (!dongle->configured || dongle->direct != (direct != 0)) put(dongle, DIRECT, direct);
    put(dongle, FREQUENCY, stated_hz);
    put(dongle, MANUAL_GAIN, !isnan(dongle->gain_db));
    if (!isnan(dongle->gain_db)) put(dongle, GAIN, 10 * dongle->gain_db);
    dongle->configured = true;
    dongle->direct = direct != 0;
    *center_hz = stated_hz * scale;
    return true;
}

/* A carrier at the centre can keep to the codes of letters. But samples that reach those of spaces
 * and line ends also meet the control codes beside them. */
bool hfv_rtl_is_text(const uint8_t *bytes, size_t count) {
    size_t ascii = 0, spaces = 0, lines = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t byte = bytes[i];
        if (byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r') return false;
        ascii += byte <= '~';
        spaces += byte == ' ';
        lines += byte == '\n';
    }
    return ascii > count * 3 / 4 && (lines > 0 || spaces > count / 32);
}
