#include "tests/radio/files.h"

#include "dsp/maths.h"
#include "dsp/random.h"
#include "radio/formats/names.h"

#include <sndfile.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

TestSuite(sources, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 60);

static const double march_14_s = 1741977000; /* 2025-03-14 18:30:00 UTC */
static test_bytes file;

static void save_ramp(const char *path, int first, size_t count) {
    file.size = 0;
    test_put_ramp(&file, first, count);
    test_save(&file, path);
}

Test(sources, names_give_the_writer_the_frequency_and_the_time) {
    const struct {
        const char *name, *writer;
        hfv_named_content content;
    } cases[] = {
        {"a/20250314T183000Z_6712000_usb.wav", "KiwiSDR", HFV_NAMED_AUDIO},
        {"20250314T183000Z_6712000_north_2_iq.wav", "KiwiSDR", HFV_NAMED_IQ},
        {"20250314T183000Z_6712000_sas.wav", "KiwiSDR", HFV_NAMED_AUDIO},
        {"kiwi.example.org_2025-03-14T18_30_00Z_6712.00_iq.wav", "KiwiSDR", HFV_NAMED_IQ},
        {"websdr_recording_start_2025-03-14T18-30-00Z_6712.0kHz.wav", "WebSDR", HFV_NAMED_NEITHER},
        {"SDRSharp_20250314_183000Z_6712000Hz_IQ.wav", "SDR#", HFV_NAMED_IQ},
        {"SDRSharp_20250314_183000Z_6712kHz.wav", "SDR#", HFV_NAMED_NEITHER},
        {"HDSDR_20250314_183000Z_6712kHz_AF.wav", "HDSDR", HFV_NAMED_AUDIO},
        {"copy of SDRUNO_20250314_183000Z_6712KHZ (1).WAV", "SDRuno", HFV_NAMED_NEITHER},
        {"SDRconnect_IQ_20250314_183000_6712000HZ.wav", "SDRconnect", HFV_NAMED_IQ},
        {"14-Mar-2025 183000.000 6.712MHz.wav", "SDR Console", HFV_NAMED_NEITHER},
        {"baseband_6712000Hz_18-30-00_14-03-2025.wav", "SDR++", HFV_NAMED_IQ},
        {"audio_6712000Hz_18-30-00_14-03-2025.wav", "SDR++", HFV_NAMED_AUDIO},
        {"gqrx_20250314_183000_6712000_192000_fc.raw", "gqrx", HFV_NAMED_IQ},
        {"gqrx_20250314_183000_6712000.wav", "gqrx", HFV_NAMED_AUDIO},
    };
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        const hfv_name_facts facts = hfv_name_facts_of(cases[i].name);
        cr_assert(facts.writer, "%s", cases[i].name);
        cr_expect_str_eq(facts.writer, cases[i].writer);
        cr_expect(facts.content == cases[i].content && facts.frequency_hz == 6712000 &&
                      facts.utc_s == march_14_s,
                  "%s", cases[i].name);
    }
    cr_expect(isnan(hfv_name_facts_of("gqrx_20250231_183000_6712000.wav").utc_s));
    cr_expect(isnan(hfv_name_facts_of("test_5k_8k.wav").frequency_hz));
    cr_expect_eq(hfv_name_facts_of("20250314T183000Z_6712000_lsb.wav").sideband,
                 HFV_SIDEBAND_LOWER);
}

Test(sources, bare_samples_take_their_type_and_rate_from_the_name_or_ask_for_them) {
    test_save_text("g001_6.774M_250k.cu8", "\xff\x7f");
    const test_reading *reading = test_read("g001_6.774M_250k.cu8", NULL);
    cr_expect(reading->info.rate_hz == 250e3 && reading->info.center_hz == 6774e3);
    cr_expect_arr_eq(reading->samples, ((float[]){127.5f / 128, -0.5f / 128}), 8);

    save_ramp("a.CS16", -1, 100); /* It begins like an MPEG frame. */
    save_ramp("a.raw", -1, 100);
    test_expect_refusal(test_read("a.CS16", NULL), "--in-rate");
    test_expect_refusal(test_read("a.raw", NULL), "--in-format");
    hfv_endpoint_options options = test_no_options();
    options.in_rate_hz = 48000;
    test_expect_ramp(test_read("a.CS16", &options), -1, 100);
    options.in_format = HFV_FORMAT_S16;
    test_expect_ramp(test_read_piped("cat a.raw", &options), -1, 100);
    EXPECT_HOLDS(test_read_piped("head -c 99 a.raw", &options)->warnings, "ends inside a sample");
}

Test(sources, what_is_no_recording_is_refused_with_the_cause) {
    test_run_ok("touch empty.wav; mkdir folder; seq 1000 > text.wav; echo 01 > a.bits");
    test_expect_refusal(test_read("missing.wav", NULL), "missing.wav: No such file");
    test_expect_refusal(test_read("empty.wav", NULL), "empty.wav is empty");
    test_expect_refusal(test_read("folder", NULL), "Is a directory");
    test_expect_refusal(test_read("text.wav", NULL), "not a recording");
    test_expect_refusal(test_read("a.bits", NULL), "frames, not samples");
    test_expect_refusal(test_read("/dev/zero", NULL), "not a recording");
}

/* Dither, then a tone in each channel at the gain and phase given; the left also hums. */
static void save_pair(const char *path, float complex left, float complex right) {
    hfv_random random = hfv_random_start(1, 0);
    test_begin_wav(&file, 1, 2, 8000, 16);
    test_begin_data(&file, 4 * 16000);
    for (int i = 0; i < 16000; i++) {
        const float complex tone = i < 6000 ? 0 : 3000 * hfv_phasor(i * 1300.0 / 8000);
        const float hum = left == 0 ? 6000 * crealf(hfv_phasor(i * 50.0 / 8000)) : 0;
        test_put_number(&file, lrint(crealf(left * tone) + hum + hfv_random_uniform(&random)), 2);
        test_put_number(&file, lrint(crealf(right * tone) + hfv_random_uniform(&random)), 2);
    }
    test_save(&file, path);
}

static float peak_at_end(const test_reading *reading) {
    float peak = 0;
    for (int i = 15000; i < 16000; i++) peak = fmaxf(peak, reading->samples[i] * 32768);
    return peak;
}

Test(sources, stereo_audio_is_told_from_iq_and_the_live_channel_is_taken) {
    const float complex gains[][2] = {{1, 1}, {1, -1}, {0, 1}, {1, 0}, {1, -I}};
    for (size_t i = 0; i < 2 * HFV_COUNT(gains); i++) {
        save_pair("a.wav", gains[i / 2][0], gains[i / 2][1]);
        const test_reading *reading =
            i % 2 ? test_read_piped("cat a.wav", NULL) : test_read("a.wav", NULL);
        cr_expect_eq(reading->info.iq, i / 2 == 4, "case %zu", i);
        cr_expect_eq(reading->count, 16000);
        cr_expect_float_eq(peak_at_end(reading), 3000, 10, "case %zu", i);
    }
    cr_expect_eq(test_read("a.wav", NULL)->info.other_channel, HFV_IN_CHANNEL_LEFT);
}

Test(sources, the_options_come_before_the_name_and_the_name_before_the_samples) {
    save_pair("a_IQ.wav", 1, 0.5f);
    const test_reading *reading = test_read("a_IQ.wav", NULL);
    cr_expect(reading->info.iq && reading->info.other_channel == HFV_IN_CHANNEL_LEFT);
    const float q = reading->samples[20001];
    hfv_endpoint_options options = test_no_options();
    options.in_channel = HFV_IN_CHANNEL_QI;
    cr_expect_eq(test_read("a_IQ.wav", &options)->samples[20000], q);
    options.in_channel = HFV_IN_CHANNEL_RIGHT;
    cr_expect_eq(test_read("a_IQ.wav", &options)->samples[10000], q);
    options = test_no_options();
    options.audio_only = true;
    cr_expect_float_eq(peak_at_end(test_read("a_IQ.wav", &options)), 2250, 10, "speech is mixed");
}

Test(sources, compressed_audio_is_known_by_content_in_files_and_pipes) {
    const struct {
        int format;
        const char *kind;
    } cases[] = {{SF_FORMAT_FLAC | SF_FORMAT_PCM_16, "FLAC"},
                 {SF_FORMAT_OGG | SF_FORMAT_VORBIS, "Ogg Vorbis"},
                 {SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, "MP3"},
                 {SF_FORMAT_AIFF | SF_FORMAT_PCM_16, "AIFF"},
                 {SF_FORMAT_WAV | SF_FORMAT_ULAW, "WAV"}};
    static float sound[30000];
    hfv_random random = hfv_random_start(2, 0);
    for (size_t i = 0; i < HFV_COUNT(sound); i++)
        sound[i] =
            0.5f * crealf(hfv_phasor((double)i / 11)) + 0.01f * (float)hfv_random_gaussian(&random);
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        SF_INFO info = {.samplerate = 16000, .channels = 1, .format = cases[i].format};
        SNDFILE *out = sf_open("clip", SFM_WRITE, &info);
        cr_assert_eq(sf_writef_float(out, sound, HFV_COUNT(sound)), HFV_COUNT(sound));
        sf_close(out);
        for (int piped = 0; piped < 2; piped++) {
            const test_reading *reading =
                piped ? test_read_piped("cat clip", NULL) : test_read("clip", NULL);
            EXPECT_HOLDS(reading->info.description, cases[i].kind);
            cr_expect(reading->ok && !reading->warnings[0], "%s", cases[i].kind);
            cr_expect_eq(reading->count, HFV_COUNT(sound), "%s", cases[i].kind);
            cr_expect_float_eq(reading->samples[11000], sound[11000], 0.06);
        }
        test_run_ok("truncate -s -700 clip");
        EXPECT_HOLDS(test_read("clip", NULL)->warnings, "cut short");
    }
}

Test(sources, sigmf_is_read_by_either_name_or_as_an_archive_and_shows_its_retunes) {
    test_save_text(
        "a.sigmf-meta",
        "\xef\xbb\xbf{\"global\": {\"core:datatype\": \"ci16_le\", \"core:sample_rate\": 8000.5,"
        "\"core:trailing_bytes\": 4}, \"captures\": ["
        "{\"core:sample_start\": 0, \"core:frequency\": 7e6, \"core:header_bytes\": 2,"
        " \"core:datetime\": \"2025-03-14T19:30:00.5+01:00\"},"
        "{\"core:sample_start\": 100, \"core:frequency\": 7e6},"
        "{\"core:sample_start\": 300, \"core:frequency\": 8e6}], \"annotations\": ["
        "{\"core:freq_lower_edge\": 7000500, \"core:freq_upper_edge\": 7003500}]}");
    save_ramp("a.sigmf-data", 0, 1003);
    test_run_ok("tar cf a.sigmf a.sigmf-data a.sigmf-meta; long=$(printf %%0120d 0); mkdir $long;"
                "cp a.sigmf-* $long; tar cf b.sigmf --format=pax $long/*-meta $long/*-data");
    const char *names[] = {"a.sigmf-meta", "a.sigmf-data", "a.sigmf", "b.sigmf", NULL};
    for (size_t i = 0; i < HFV_COUNT(names); i++) {
        const test_reading *reading =
            names[i] ? test_read(names[i], NULL) : test_read_piped("cat b.sigmf", NULL);
        test_expect_ramp(reading, 1, 1000);
        cr_expect(reading->info.rate_hz == 8000.5 && reading->info.utc_s == march_14_s + 0.5);
        cr_expect(reading->info.center_hz == 7e6 && reading->last_info.center_hz == 8e6);
        cr_expect(reading->retunes == 1 && reading->retuned_at == 300);
        cr_expect_eq(reading->info.marked_low_hz, 500);
    }
}

Test(sources, sigmf_metadata_is_followed_or_its_fault_named) {
    test_save_text("other.bin", "\x40\x01");
    test_save_text(
        "a.sigmf-meta",
        "{\"global\": {\"core:datatype\": \"ru16_be\", \"core:dataset\": \"other.bin\"}}");
    test_expect_refusal(test_read("a.sigmf-meta", NULL), "--in-rate");
    hfv_endpoint_options options = test_no_options();
    options.in_rate_hz = 8000;
    test_expect_ramp(test_read("a.sigmf-meta", &options), -16383, 1);
    const char *faults[][2] = {
        {"{\"global\": ", "not valid JSON"},
        {"[1]", "no core:datatype"},
        {"{\"global\": {\"core:datatype\": \"cf16_le\"}}", "\"cf16_le\" is not"},
        {"{\"global\": {\"core:datatype\": \"ci8\"}}", "a.sigmf-data: No such"}};
    for (size_t i = 0; i < HFV_COUNT(faults); i++) {
        test_save_text("a.sigmf-meta", faults[i][0]);
        test_expect_refusal(test_read("a.sigmf-meta", NULL), faults[i][1]);
    }
}

static const char *save_part(int minute, int second, int first, uint32_t rate_hz) {
    static char names[8][64];
    static int count;
    char *name = names[count++];
    snprintf(name, sizeof names[0], "20250314T18%02d%02dZ_6712000_usb.wav", minute, second);
    test_begin_wav(&file, 1, 1, rate_hz, 16);
    test_begin_data(&file, 16000);
    test_put_ramp(&file, first, 8000);
    test_save(&file, name);
    return name;
}

Test(sources, parts_join_into_one_recording_of_which_a_stretch_can_be_read) {
    const char *parts[] = {save_part(30, 0, 0, 8000), save_part(30, 1, 8000, 8000),
                           save_part(40, 0, 16000, 8000), save_part(50, 0, 0, 12000)};
    const test_reading *reading = test_read_joined(parts, 3, NULL);
    test_expect_ramp(reading, 0, 24000);
    cr_expect(reading->info.length_s == 3 && reading->retunes == 1 && reading->retuned_at == 16000);
    cr_expect_eq(reading->last_info.utc_s + 2, march_14_s + 600);
    test_expect_refusal(test_read_joined(parts, 4, NULL), "cannot join");

    hfv_endpoint_options options = test_no_options();
    options.from_s = 0.75;
    options.to_s = 1.5;
    reading = test_read_joined(parts, 3, &options);
    test_expect_ramp(reading, 6000, 6000);
    cr_expect(reading->info.start_s == 0.75 && reading->info.utc_s == march_14_s + 0.75);
    test_expect_ramp(test_read_piped("cat *3000Z*", &options), 6000, 2000);
    options.from_s = 1.25;
    test_expect_refusal(test_read(parts[0], &options), "ends at 1.00 s");
}

Test(sources, a_quiet_pipe_gives_what_it_has_and_a_stop_ends_the_wait) {
    cr_assert_eq(mkfifo("fifo", 0600), 0);
    FILE *writer = fopen("fifo", "r+");
    cr_assert(writer && fputs("twelve bytes", writer) >= 0 && fflush(writer) == 0);
    atomic_bool stop = false;
    hfv_endpoint_options options = test_no_options();
    options.in_format = HFV_FORMAT_S16;
    options.in_rate_hz = 8000;
    options.stop = &stop;
    hfv_error error;
    hfv_source *source = hfv_source_open("fifo", &options, &error);
    float samples[100];
    hfv_block block;
    cr_expect(hfv_source_read(source, samples, 100, &block, &error) == HFV_READ_OK &&
              block.count == 6);
    cr_expect(hfv_source_read(source, samples, 100, &block, &error) == HFV_READ_OK &&
              block.count == 0);
    stop = true;
    cr_expect_eq(hfv_source_read(source, samples, 100, &block, &error), HFV_READ_STOPPED);
    hfv_source_close(source);
    fclose(writer);
}
