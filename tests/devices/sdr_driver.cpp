// A SoapySDR driver for the tests: "driver=fake". Its air is a file of 16-bit IQ, and it logs what
// it is told to do.
//
//   tx=FILE rx=FILE log=FILE   where samples go and come from; silence follows the end of `rx`
//   duplex=half                it refuses to run both directions at once
//   overflow=S fail=S          a mishap after this many seconds of samples in either direction
//   freeze=S                   from then on, every call times out
//   key=NAME hardware=NAME     it poses as another driver, and logs its rate and streams too
//   start=refused              it fails to start as SoapySDRPlay does
//
// With FAKE_SDR_LISTING=ARGS in the environment, it is listed with those arguments as well.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr double full_scale = 32767;
constexpr double overflow_loses_s = 0.1;

struct Side {
    const char *name;
    double rate_hz = 1e6, frequency_hz = 100e6;
    std::atomic<bool> active{false};
    uint64_t samples = 0;
    Clock::time_point due{};
};

double elapsed_s(const Side &side) {
    return static_cast<double>(side.samples) / side.rate_hz;
}

class FakeSdr : public SoapySDR::Device {
  public:
    explicit FakeSdr(const SoapySDR::Kwargs &arguments)
        : arguments_(arguments), log_(text("log")), sent_(text("tx"), std::ios::binary),
          air_(text("rx"), std::ios::binary), overflow_s_(seconds("overflow")),
          fail_s_(seconds("fail")), freeze_s_(seconds("freeze")) {
        log_.precision(10);
    }

    std::string getDriverKey() const override {
        return text("key");
    }
    std::string getHardwareKey() const override {
        return text("hardware");
    }
    size_t getNumChannels(int) const override {
        return 1;
    }
    bool getFullDuplex(int, size_t) const override {
        return text("duplex") != "half";
    }
    std::vector<std::string> listAntennas(int, size_t) const override {
        return {"A", "B"};
    }
    void setAntenna(int direction, size_t, const std::string &name) override {
        note(sides_[direction].name, "antenna", name);
    }
    SoapySDR::Range getGainRange(int, size_t) const override {
        return {-10, 40};
    }
    void setGain(int direction, size_t, double db) override {
        note(sides_[direction].name, "gain", db);
    }
    void writeSetting(const std::string &key, const std::string &value) override {
        note("setting", key.c_str(), value);
    }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override {
        return {{1e6, 30e6}};
    }
    void setFrequency(int direction, size_t, double hz, const SoapySDR::Kwargs &) override {
        sides_[direction].frequency_hz = hz;
        note(sides_[direction].name, "frequency", hz);
    }
    double getFrequency(int direction, size_t) const override {
        return sides_[direction].frequency_hz;
    }
    void setSampleRate(int direction, size_t, double hz) override {
        sides_[direction].rate_hz = hz;
        if (poses()) note(sides_[direction].name, "rate", hz);
    }
    double getSampleRate(int direction, size_t) const override {
        return sides_[direction].rate_hz;
    }

    SoapySDR::Stream *setupStream(int direction, const std::string &, const std::vector<size_t> &,
                                  const SoapySDR::Kwargs &) override {
        if (poses()) note(sides_[direction].name, "stream", "set up");
        return reinterpret_cast<SoapySDR::Stream *>(&sides_[direction]);
    }
    void closeStream(SoapySDR::Stream *stream) override {
        if (poses()) note(side_of(stream).name, "stream", "closed");
    }
    size_t getStreamMTU(SoapySDR::Stream *) const override {
        return 4096;
    }
    int activateStream(SoapySDR::Stream *stream, int, long long, size_t) override {
        if (text("start") == "refused") {
            SoapySDR::log(SOAPY_SDR_ERROR, "Init() failed: no service");
            return SOAPY_SDR_NOT_SUPPORTED;
        }
        if (!getFullDuplex(0, 0) && (sides_[0].active || sides_[1].active))
            return SOAPY_SDR_STREAM_ERROR;
        side_of(stream).active = true;
        side_of(stream).due = Clock::now();
        note(side_of(stream).name, "stream", "on");
        return 0;
    }
    int deactivateStream(SoapySDR::Stream *stream, int, long long) override {
        if (&side_of(stream) == &sides_[SOAPY_SDR_TX]) sent_.flush();
        side_of(stream).active = false;
        note(side_of(stream).name, "stream", "off");
        return 0;
    }

    int readStream(SoapySDR::Stream *stream, void *const *buffers, size_t count, int &flags,
                   long long &time_ns, long timeout_us) override {
        Side &side = side_of(stream);
        if (const int code = trouble(side, timeout_us)) return code;
        if (elapsed_s(side) >= overflow_s_) {
            overflow_s_ = INFINITY;
            take_from_air(side, static_cast<size_t>(overflow_loses_s * side.rate_hz));
            return SOAPY_SDR_OVERFLOW;
        }
        flags = SOAPY_SDR_HAS_TIME;
        time_ns = std::llround(elapsed_s(side) * 1e9);
        count = std::min(count, getStreamMTU(stream));
        const std::vector<int16_t> values = take_from_air(side, count);
        std::transform(values.begin(), values.end(), static_cast<float *>(buffers[0]),
                       [](int16_t value) { return static_cast<float>(value / full_scale); });
        std::this_thread::sleep_until(side.due);
        return static_cast<int>(count);
    }

    // It takes less than it is offered, as real drivers may.
    int writeStream(SoapySDR::Stream *stream, const void *const *buffers, size_t count, int &,
                    long long, long timeout_us) override {
        Side &side = side_of(stream);
        if (const int code = trouble(side, timeout_us)) return code;
        count = std::min<size_t>(count, 1000);
        const auto *pairs = static_cast<const float *>(buffers[0]);
        std::vector<int16_t> values(2 * count);
        std::transform(pairs, pairs + 2 * count, values.begin(),
                       [](float value) { return static_cast<int16_t>(value * full_scale); });
        sent_.write(reinterpret_cast<const char *>(values.data()), bytes_of(values));
        side.samples += count;
        return static_cast<int>(count);
    }

  private:
    static Side &side_of(SoapySDR::Stream *stream) {
        return *reinterpret_cast<Side *>(stream);
    }
    static std::streamsize bytes_of(const std::vector<int16_t> &values) {
        return static_cast<std::streamsize>(values.size() * sizeof(int16_t));
    }
    std::string text(const std::string &key) const {
        return arguments_.count(key) ? arguments_.at(key) : "";
    }
    bool poses() const {
        return !text("key").empty();
    }
    double seconds(const std::string &key) const {
        return arguments_.count(key) ? std::stod(text(key)) : INFINITY;
    }
    template <typename Value> void note(const char *subject, const char *what, const Value &value) {
        const std::lock_guard<std::mutex> held(log_lock_);
        log_ << subject << ' ' << what << ' ' << value << std::endl;
    }
    int trouble(const Side &side, long timeout_us) const {
        if (!side.active || elapsed_s(side) >= fail_s_) return SOAPY_SDR_STREAM_ERROR;
        if (elapsed_s(side) < freeze_s_) return 0;
        std::this_thread::sleep_for(std::chrono::microseconds(timeout_us));
        return SOAPY_SDR_TIMEOUT;
    }
    std::vector<int16_t> take_from_air(Side &side, size_t count) {
        std::vector<int16_t> values(2 * count);
        air_.read(reinterpret_cast<char *>(values.data()), bytes_of(values));
        side.samples += count;
        side.due += std::chrono::duration_cast<Clock::duration>(
            Seconds(static_cast<double>(count) / side.rate_hz));
        return values;
    }

    SoapySDR::Kwargs arguments_;
    std::mutex log_lock_;
    std::ofstream log_, sent_;
    std::ifstream air_;
    double overflow_s_, fail_s_, freeze_s_;
    std::array<Side, 2> sides_{{{"tx"}, {"rx"}}}; // By SOAPY_SDR_TX and SOAPY_SDR_RX.
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs &arguments) {
    SoapySDR::Kwargs found = arguments;
    if (const char *listing = std::getenv("FAKE_SDR_LISTING"))
        found = SoapySDR::KwargsFromString(listing);
    found["label"] = "Fake \"SDR\" \x1b[31m"; // A name must stay text, whatever it holds.
    found["serial"] = "7";
    return {found};
}

SoapySDR::Device *make(const SoapySDR::Kwargs &arguments) {
    return new FakeSdr(arguments);
}

const SoapySDR::Registry registration("fake", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
