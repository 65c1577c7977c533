/* The rows of the table for devices whose drivers cannot run here: the test driver poses as each.
 */
#include "radio/live/pump.h"
#include "radio/sdr/sdr.h"
#include "tests/live/process.h"

#include <stdlib.h>
#include <string.h>

LIVE_SUITE(quirks);

#define FAKE "soapy:driver=fake,log=sdr.log"

Test(quirks, a_lime_runs_fast_enough_for_hf) {
    test_expect_failure("hfvoice rx " FAKE ",key=FT601,hardware=LimeSDR-Mini,fail=0 --freq 7.177M",
                        1, "failed while");
    cr_expect_eq(test_count_in("sdr.log", "rx rate 2000000\n"), 1);
}

Test(quirks, an_sdrplay_that_does_not_start_says_why_and_its_gain_is_no_reduction) {
    test_expect_failure(
        "hfvoice rx " FAKE ",key=SDRplay,start=refused --freq 7.177M --gain 35", 1,
        "starting to receive (NOT_SUPPORTED); the driver said: Init() failed: no service");
    cr_expect_eq(test_count_in("sdr.log", "rx gain -5\n"), 1);
}

Test(quirks, a_plutos_stream_and_so_its_oscillator_is_closed_while_unkeyed) {
    test_process *talk =
        test_start("talk", "hfvoice talk --json --mic $SPEECH --speaker heard.wav --ptt sdr "
                           "--freq 7.177M --radio " FAKE ",key=PlutoSDR");
    test_await_event(talk, "ready", 1);
    cr_expect_eq(test_count_in("sdr.log", "tx stream set up\ntx stream closed\n"), 1);
    test_say(talk, "key\n");
    test_await_text("sdr.log", "tx stream on", 1);
    test_say(talk, "drop\n");
    test_await_text("sdr.log", "tx stream closed", 2);
    cr_expect(test_is_running(talk) && test_count_in("sdr.log", "tx stream set up") == 2);
    test_say(talk, "quit\n");
    test_expect_end(talk, 0, NULL);
}

Test(quirks, devices_prints_what_picks_a_networked_device) {
    setenv("FAKE_SDR_LISTING",
           "remote=tcp://shack:55132,remote:driver=rtlsdr,uri=ip:pluto,tuner=R820T", true);
    const char *text = test_run_ok("hfvoice devices").out;
    cr_expect(strstr(text, "soapy:driver=fake,remote=tcp://"
                           "shack:55132,remote:driver=rtlsdr,uri=ip:pluto,serial=7 "),
              "%s", text);
}

static hfv_port_tune_state tune(hfv_port *port, double dial_hz, hfv_error *error) {
    cr_assert(hfv_port_tune(port, dial_hz, HFV_SIDEBAND_UPPER, error), "%s", error->text);
    TEST_AWAIT(hfv_port_tune_outcome(port, error) != HFV_PORT_TUNING, "it never tuned");
    return hfv_port_tune_outcome(port, error);
}

Test(quirks, neither_port_of_a_half_duplex_sdr_moves_it_while_it_transmits) {
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    options.dial_hz = 7177000;
    hfv_sdr_ends ends;
    hfv_error error;
    cr_assert(hfv_sdr_open(FAKE ",duplex=half", true, true, &options, &ends, &error), "%s",
              error.text);
    const hfv_pump_config config = {1, ends.sink_buffer_s, &(hfv_tuning){50e3, HFV_SIDEBAND_UPPER}};
    hfv_port *ports[] = {hfv_pump_from(ends.source, &config, &error),
                         hfv_pump_into(ends.sink, &config, &error)};
    ports[0]->open = true;
    for (int i = 0; i < 2; i++) cr_expect_eq(tune(ports[i], 14236000, &error), HFV_PORT_TUNED);
    cr_expect_eq(test_count_in("sdr.log", "tx frequency 14186000\n"), 1);
    cr_expect_eq(tune(ports[1], 144e6, &error), HFV_PORT_TUNE_FAILED);
    cr_expect(strstr(error.text, "cannot reach 144 MHz"), "%s", error.text);
    ports[1]->open = true;
    test_await_text("sdr.log", "tx stream on", 1);
    for (int i = 0; i < 2; i++) {
        cr_expect_eq(tune(ports[i], 21e6, &error), HFV_PORT_TUNE_FAILED);
        cr_expect(strstr(error.text, "while it transmits"), "%s", error.text);
    }
    cr_expect_eq(test_count_in("sdr.log", "frequency 2"), 0);
    for (int i = 0; i < 2; i++) cr_expect(hfv_port_close(ports[i], &error));
}
