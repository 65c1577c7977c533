#include "apps/options/channel_options.h"

#include "channel/noise.h"
#include "dsp/maths.h"

#include <stdio.h>
#include <string.h>

enum { MAX_PROFILES = 32 };
#define HIGHEST_HZ (HFV_MAX_RATE_HZ / 2)

static const double usual_carrier_db = 0, usual_interference_db = 0;
static const char *const usual_paths = "poor"; /* What a lone --delay or --spread changes. */

bool hfv_parse_choice_list(const hfv_option *option, const char *text, void *field,
                           hfv_error *error) {
    hfv_number_list *list = field;
    list->count = 0;
    do {
        char name[64];
        int choice;
        const size_t length = strcspn(text, ",");
        snprintf(name, sizeof name, "%.*s", (int)length, text);
        if (!hfv_parse_choice(option, name, &choice, error)) return false;
        if (list->count == HFV_MAX_LIST_VALUES)
            return hfv_fail_usage(error, "a list may hold at most %d values", HFV_MAX_LIST_VALUES);
        list->values[list->count++] = choice;
        text += length;
    } while (*text++ == ',');
    return true;
}

static bool parse_profiles(const hfv_option *option, const char *text, void *field,
                           hfv_error *error) {
    (void)option;
    const char *names[MAX_PROFILES + 1] = {0};
    for (size_t i = 0; i < MAX_PROFILES; i++) names[i] = hfv_channel_profile_name(i);
    return hfv_parse_choice_list(&(hfv_option){.choices = names}, text, field, error);
}

static bool parse_path(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    hfv_path_list *list = field;
    double parts[4];
    if (!hfv_scan_numbers(text, ':', parts, HFV_COUNT(parts)))
        return hfv_fail_usage(error, "'%s' is not MS:DB:SHIFT_HZ:SPREAD_HZ, such as 2:-3:0:1",
                              text);
    const hfv_channel_path path = {parts[0], parts[1], parts[2], parts[3]};
    if (path.delay_ms < 0 || path.delay_ms > HFV_MAX_PATH_DELAY_MS)
        return hfv_fail_usage(error, "the delay must be from 0 to %g ms", HFV_MAX_PATH_DELAY_MS);
    if (fabs(path.gain_db) > HFV_MAX_CHANNEL_DB)
        return hfv_fail_usage(error, "the gain must be within %g dB", HFV_MAX_CHANNEL_DB);
    if (fabs(path.shift_hz) > HFV_MIN_RATE_HZ / 2)
        return hfv_fail_usage(error, "the shift must be within %g Hz", HFV_MIN_RATE_HZ / 2);
    if (path.spread_hz < 0 || path.spread_hz > HFV_MAX_SPREAD_HZ)
        return hfv_fail_usage(error, "the spread must be from 0 to %g Hz", HFV_MAX_SPREAD_HZ);
    if (list->count == HFV_MAX_PATHS)
        return hfv_fail_usage(error, "there may be at most %d paths", HFV_MAX_PATHS);
    list->paths[list->count++] = path;
    return true;
}

/* `field` is the list of low cuts, which that of the high cuts follows. */
static bool parse_passband(const hfv_option *option, const char *text, void *field,
                           hfv_error *error) {
    (void)option;
    hfv_number_list *cuts = field;
    double edges_hz[2];
    if (!hfv_scan_numbers(text, ':', edges_hz, HFV_COUNT(edges_hz)))
        return hfv_fail_usage(error, "'%s' is not LOW:HIGH, such as 300:2700", text);
    for (size_t i = 0; i < HFV_COUNT(edges_hz); i++) {
        if (fabs(edges_hz[i]) > HIGHEST_HZ)
            return hfv_fail_usage(error, "%g Hz is beyond any sample rate", edges_hz[i]);
        if (cuts[i].count) return hfv_fail_usage(error, "--low-cut or --high-cut is given too");
        cuts[i] = (hfv_number_list){1, {edges_hz[i]}};
    }
    return true;
}

static bool parse_cut(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    if (((hfv_number_list *)field)->count) return hfv_fail_usage(error, "--passband is given too");
    return hfv_parse_number_list(option, text, field, error);
}

#define CHANNEL_OPTION(name, value_name, parser, field, help)                                      \
    HFV_OPTION(name, value_name, parser, hfv_channel_settings, field, help)
#define PARAMETER(id, name, value_name, parser, low_, high_, help)                                 \
    [HFV_PARAMETER_##                                                                              \
        id] = {CHANNEL_OPTION(name, value_name, parser, lists[HFV_PARAMETER_##id], help),          \
               .low = (low_), .high = (high_)}
#define NUMBER(id, name, value_name, low, high, help)                                              \
    PARAMETER(id, name, value_name, hfv_parse_number_list, low, high, help)

const hfv_option hfv_channel_options[] = {
    PARAMETER(PROFILE, "profile", "NAME", parse_profiles, 0, 0,
              "the ionosphere: awgn (the default); good, moderate, poor or flutter of ITU-R F.520; "
              "or of F.1487 low-, mid- or high- with quiet, moderate or disturbed, and mid-nvis"),
    PARAMETER(SEED, "seed", "N", hfv_parse_int_list, 0, 1e15,
              "picks the fading and the noise; 1 by default"),
    NUMBER(DELAY, "delay", "MS", 0, HFV_MAX_PATH_DELAY_MS,
           "changes the second path's delay in the profile, or in poor if none is named"),
    NUMBER(SPREAD, "spread", "HZ", 0, HFV_MAX_SPREAD_HZ,
           "changes every path's Doppler spread likewise"),
    NUMBER(OFFSET, "offset", "HZ", -HIGHEST_HZ, HIGHEST_HZ, "a tuning error: moves the signal up"),
    NUMBER(DRIFT, "drift", "HZ_PER_S", -1000, 1000, "adds to the offset as time passes"),
    NUMBER(CLOCK, "clock-ppm", "N", -HFV_MAX_CLOCK_PPM, HFV_MAX_CLOCK_PPM,
           "how fast the sender's clock runs"),
    NUMBER(DROP_EVERY, "drop-every", "S", 0, 86400, "loses samples this often"),
    NUMBER(DROP_LENGTH, "drop-ms", "MS", 0, 60000, "how many it loses; 20 by default"),
    PARAMETER(LOW_CUT, "low-cut", "HZ", parse_cut, -HIGHEST_HZ, HIGHEST_HZ,
              "the lower edge of the sender's filter"),
    PARAMETER(HIGH_CUT, "high-cut", "HZ", parse_cut, -HIGHEST_HZ, HIGHEST_HZ, "its upper edge"),
    NUMBER(CLIP, "clip-at", "DB", -40, 40,
           "overdrives the sender: clips the envelope this far above its RMS level"),
    NUMBER(CRASHES, "crashes", "PER_S", 0, HFV_MAX_CRASHES_PER_S,
           "static crashes, at random times"),
    NUMBER(CRASH_LENGTH, "crash-ms", "MS", 0, 10000, "their length; 5 by default"),
    NUMBER(CRASH_LEVEL, "crash-db", "DB", -60, 60,
           "their power in 3 kHz over the signal's; 23 by default"),
    NUMBER(CARRIER, "carrier", "HZ", -HIGHEST_HZ, HIGHEST_HZ, "a steady carrier"),
    NUMBER(CARRIER_LEVEL, "carrier-db", "DB", -100, 60,
           "its power over the signal's; 0 by default"),
    NUMBER(INTERFERENCE_LEVEL, "interference-db", "DB", -100, 60,
           "the power of --interference over the signal's; 0 by default"),
    NUMBER(SWING, "swing", "DB", 0, 100, "signal and noise together sink this far and rise again"),
    NUMBER(SWING_PERIOD, "swing-period", "S", 0.5, 86400, "how long that takes; 10 by default"),
    NUMBER(PEAK_CN0, "peak-cn0", "DB_HZ", -25, 185, "as --cn0, for the envelope's peak power"),
    NUMBER(PEAK_SNR, "peak-snr", "DB", -60, 150, "as --snr, for the envelope's peak power"),
    NUMBER(CN0, "cn0", "DB_HZ", -25, 185, "adds noise: average signal power over that in 1 Hz"),
    NUMBER(SNR, "snr", "DB", -60, 150, "adds noise: average signal power over that in 3 kHz"),
    {CHANNEL_OPTION("path", "MS:DB:SHIFT_HZ:SPREAD_HZ", parse_path, paths,
                    "a path of your own, in place of a profile: delay, gain, Doppler shift and "
                    "spread; give it once for each"),
     .repeats = true},
    {CHANNEL_OPTION("passband", "LOW:HIGH", parse_passband, lists[HFV_PARAMETER_LOW_CUT],
                    "both edges of the sender's filter, such as 300:2700")},
    {CHANNEL_OPTION("invert", NULL, hfv_parse_on, inverted,
                    "the wrong sideband: audio at f moves to 3487.5 Hz - f, and IQ to -f")},
    {CHANNEL_OPTION("interference", "FILE", hfv_parse_text, interference_path,
                    "a recording to mix in, over and over")},
    {0}};

/* A parameter that means nothing without another. */
static const struct {
    hfv_parameter detail, main;
} details[] = {{HFV_PARAMETER_DROP_LENGTH, HFV_PARAMETER_DROP_EVERY},
               {HFV_PARAMETER_CRASH_LENGTH, HFV_PARAMETER_CRASHES},
               {HFV_PARAMETER_CRASH_LEVEL, HFV_PARAMETER_CRASHES},
               {HFV_PARAMETER_CARRIER_LEVEL, HFV_PARAMETER_CARRIER},
               {HFV_PARAMETER_SWING_PERIOD, HFV_PARAMETER_SWING}};

static const char *name_of(size_t parameter) {
    return hfv_channel_options[parameter].name;
}

static bool check_paths(const hfv_channel_settings *settings, hfv_error *error) {
    const hfv_number_list *lists = settings->lists, *profiles = &lists[HFV_PARAMETER_PROFILE];
    if (settings->paths.count && profiles->count)
        return hfv_fail_usage(error, "give --profile or --path, not both");
    if (settings->paths.count && lists[HFV_PARAMETER_DELAY].count)
        return hfv_fail_usage(error, "--delay changes a profile; each --path has its own delay");
    const bool only_awgn = profiles->count == 1 && profiles->values[0] == 0;
    if (only_awgn && (lists[HFV_PARAMETER_DELAY].count || lists[HFV_PARAMETER_SPREAD].count))
        return hfv_fail_usage(error, "--delay and --spread do not apply to awgn");
    return true;
}

bool hfv_channel_options_check(const hfv_channel_settings *settings, bool sweeping,
                               hfv_error *error) {
    const hfv_number_list *lists = settings->lists;
    for (size_t i = 0; i < HFV_PARAMETER_COUNT; i++)
        if (!sweeping && lists[i].count > 1)
            return hfv_fail_usage(error, "--%s takes one value; only sim takes a list", name_of(i));
    for (size_t i = HFV_PARAMETER_PEAK_CN0; i <= HFV_PARAMETER_SNR; i++)
        for (size_t other = HFV_PARAMETER_PEAK_CN0; other < i; other++)
            if (lists[i].count && lists[other].count)
                return hfv_fail_usage(error, "give --%s or --%s, not both", name_of(i),
                                      name_of(other));
    for (size_t i = 0; i < HFV_COUNT(details); i++)
        if (lists[details[i].detail].count && !lists[details[i].main].count)
            return hfv_fail_usage(error, "--%s needs --%s", name_of(details[i].detail),
                                  name_of(details[i].main));
    if (lists[HFV_PARAMETER_INTERFERENCE_LEVEL].count && !settings->interference_path)
        return hfv_fail_usage(error, "--interference-db needs --interference");
    return check_paths(settings, error);
}

double hfv_channel_point_count(const hfv_channel_settings *settings) {
    double count = 1;
    for (size_t i = 0; i < HFV_PARAMETER_COUNT; i++)
        count *= fmax(1, (double)settings->lists[i].count);
    return count;
}

static void fill(double *value, double usual) {
    if (isnan(*value)) *value = usual;
}

static void fill_paths(double *values) {
    const bool changed =
        !isnan(values[HFV_PARAMETER_DELAY]) || !isnan(values[HFV_PARAMETER_SPREAD]);
    if (!changed) fill(&values[HFV_PARAMETER_PROFILE], 0);
    const double profile = values[HFV_PARAMETER_PROFILE];
    hfv_channel_config config;
    hfv_channel_set_profile(&config, isnan(profile) ? usual_paths
                                                    : hfv_channel_profile_name((size_t)profile));
    fill(&values[HFV_PARAMETER_DELAY], config.paths[1].delay_ms);
    fill(&values[HFV_PARAMETER_SPREAD], config.paths[1].spread_hz);
    if (config.path_count == 0) values[HFV_PARAMETER_DELAY] = values[HFV_PARAMETER_SPREAD] = NAN;
}

hfv_channel_point hfv_channel_point_at(const hfv_channel_settings *settings, size_t index) {
    hfv_channel_point point = {.inverted = settings->inverted};
    double *values = point.values;
    for (size_t i = HFV_PARAMETER_COUNT; i-- > 0;) {
        const hfv_number_list *list = &settings->lists[i];
        values[i] = list->count ? list->values[index % list->count] : NAN;
        if (list->count) index /= list->count;
    }
    hfv_channel_config usual;
    hfv_channel_config_init(&usual, sizeof usual);
    const hfv_channel_point usual_details = {
        .values = {[HFV_PARAMETER_DROP_LENGTH] = usual.drop_ms,
                   [HFV_PARAMETER_CRASH_LENGTH] = usual.crash_ms,
                   [HFV_PARAMETER_CRASH_LEVEL] = usual.crash_db,
                   [HFV_PARAMETER_CARRIER_LEVEL] = usual_carrier_db,
                   [HFV_PARAMETER_SWING_PERIOD] = usual.swing_period_s}};
    for (size_t i = 0; i < HFV_COUNT(details); i++)
        if (!isnan(values[details[i].main]))
            fill(&values[details[i].detail], usual_details.values[details[i].detail]);
    if (settings->interference_path)
        fill(&values[HFV_PARAMETER_INTERFERENCE_LEVEL], usual_interference_db);
    fill(&values[HFV_PARAMETER_SEED], (double)usual.seed);
    for (size_t i = HFV_PARAMETER_OFFSET; i <= HFV_PARAMETER_CLOCK; i++) fill(&values[i], 0);
    if (settings->paths.count == 0) fill_paths(values);
    return point;
}

double hfv_channel_point_snr_db(const hfv_channel_point *point, double crest_db) {
    const double *values = point->values, band_db = hfv_power_to_db(HFV_NOISE_BANDWIDTH_HZ);
    double snr_db = values[HFV_PARAMETER_SNR];
    fill(&snr_db, values[HFV_PARAMETER_CN0] - band_db);
    fill(&snr_db, values[HFV_PARAMETER_PEAK_SNR] - crest_db);
    fill(&snr_db, values[HFV_PARAMETER_PEAK_CN0] - band_db - crest_db);
    fill(&snr_db, INFINITY);
    return snr_db;
}
