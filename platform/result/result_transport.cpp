// A RunResult as bytes. Only the same executable reads them, so they are no stored format.
#include <nlohmann/json.hpp>

#include "result/run_result.h"

namespace nlohmann {

template <>
struct adl_serializer<lcdvp::Time> {
  static void to_json(json& out, lcdvp::Time time) { out = time.count(); }
  static void from_json(const json& in, lcdvp::Time& time) { time = lcdvp::Time{in.get<std::int64_t>()}; }
};

template <class Value>
struct adl_serializer<std::optional<Value>> {
  static void to_json(json& out, const std::optional<Value>& value) { out = value ? json(*value) : json(); }
  static void from_json(const json& in, std::optional<Value>& value) {
    if (!in.is_null()) value = in.get<Value>();
  }
};

}  // namespace nlohmann

namespace lcdvp {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Frequency, hertz)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Voltage, volts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Pins, high, driven, unknown)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Picture, pixels, text, shades, cell_width, cell_height)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Margin, rule, what, symbol, limit, worst, undecided)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Margins, limits, slowest_oscillator)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SourceFrame, path, line, function)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Input, kind, text, level, channel, voltage, share, time, detents, values, names,
                                   where)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TimedInput, at, input)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(BusState, at, pins)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ReportedPlace, count, first, source)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Event, at, text, left_out)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ReportedFinding, rule, weight, instance, chip, symbol, count, first, measured, limit,
                                   message, worst_message, allowed, fails, consequence, leads, source, cause, places,
                                   waveform, waveform_pins)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(McuState, pc, asleep, slept)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CrashReport, at, pc, cause, source)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Failure, where, message, expected, actual, picture_path, cell_width, cell_height)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Screen, at, picture, backlight, left_out)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LoggedTransfer, at, text, dropped, left_out)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PictureFile, path, picture)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(GoldenPicture, path, where, picture, differs)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Unchecked, rules, reason)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DisplayResult, name, description, wiring, transfers, picture, backlight,
                                   blank_reason, margins, observed, screens, shades, rests_on_assumption,
                                   writes_backwards)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunResult, error, broke_down, host, notices, warnings, simulated, interrupted,
                                   stopped_on_error, displays, uart, findings, names_instances, mcu, ran_program, crash,
                                   failures, pictures_to_save, goldens, memories, asides, unchecked, live_inputs,
                                   owed_to_gdb, log, events, idle_waivers, worth_tracing_until)

std::string serialise(const RunResult& result) {
  std::string bytes;
  nlohmann::json::to_cbor(result, bytes);
  return bytes;
}

std::optional<RunResult> deserialise(const std::string& bytes) {
  const auto document = nlohmann::json::from_cbor(bytes, true, false);
  if (document.is_discarded()) return std::nullopt;
  return document.get<RunResult>();
}

}  // namespace lcdvp
