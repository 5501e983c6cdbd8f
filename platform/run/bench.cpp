#include "run/bench.h"

#include <algorithm>

#include "lcdvp/boards/character_board.h"
#include "lcdvp/boards/graphic_board.h"
#include "lcdvp/kit/signal_link.h"
#include "lcdvp/kit/tlm_link.h"
#include "run/findings_report.h"
#include "support/error.h"
#include "support/interrupt.h"

namespace lcdvp {
namespace {

constexpr Time kSlice = 10ms;
constexpr std::size_t kUartKept = 1 << 16;

}  // namespace

Bench::Bench(const RunSpec& spec) : spec_(spec), sink_(spec) {
  make_source();
  make_board();
  connect();
  for (const TimedInput& input : spec.inputs) {
    check(input.input);
    schedule(input);
  }
}

void Bench::make_source() {
  if (spec_.kind == RunSpec::Kind::firmware) {
    mcu_ = std::make_unique<Mcu>("mcu", spec_);
    mcu_->on_uart = [this](char byte) {
      if (tap_->stopped_at()) return;
      if (uart_.size() == 2 * kUartKept) uart_.erase(0, kUartKept);
      uart_ += byte;
      ++uart_count_;
    };
    source_ = mcu_.get();
    stops_with_source_ = true;
  } else if (spec_.kind == RunSpec::Kind::capture) {
    player_ = at_line(spec_.source_line, [&] { return std::make_unique<CapturePlayer>(spec_); });
    source_ = player_.get();
  } else {
    scripted_bus_ = std::make_unique<ScriptedBus>(spec_);
    source_ = scripted_bus_.get();
  }
}

void Bench::make_board() {
  if (spec_.graphic() != nullptr) {
    board_ = std::make_unique<GraphicBoard>("board", *spec_.graphic());
  } else {
    CharacterBoardConfig config = *spec_.character();
    if (player_) player_->adapt(config.chip);
    board_ = std::make_unique<CharacterBoard>("board", config);
  }
  board_->set_sink(sink_);
}

void Bench::connect() {
  const bool on_signals = spec_.link == RunSpec::LinkKind::signals;
  if (on_signals) {
    link_ = std::make_unique<SignalLink>("link", *board_);
  } else if (spec_.fsmc_line) {
    link_ = std::make_unique<DirectLink>(board_->bus());  // The FSMC has the socket.
  } else {
    link_ = std::make_unique<TlmLink>("link", *board_);
  }
  timeline_ = std::make_unique<Timeline>(board_->bus());
  if (spec_.trace) {
    tracer_ = std::make_unique<Tracer>("tracer", spec_, *board_, *timeline_, sink_);
    timeline_->add(*tracer_);
  }
  if (spec_.record || spec_.log_descriptor >= 0) {
    recorder_ = std::make_unique<Recorder>(*board_, sink_, spec_);
    board_->set_observer(recorder_.get());
    if (spec_.record) timeline_->add(*recorder_);
  }
  tap_ =
      std::make_unique<Tap>(*link_, *timeline_, spec_.stop_on_error ? &sink_ : nullptr, on_signals || board_->scans());
  host_link_ = timeline_->watched() || spec_.stop_on_error ? tap_.get() : link_.get();
  if (mcu_ && spec_.fsmc_line) connect_fsmc(*spec_.fsmc_line);

  Host host = source_->host();
  if (spec_.backpack) {
    backpack_ = std::make_unique<BackpackLink>(*host_link_, *spec_.backpack, host.observed);
    backpack_->expander().reporter().set_sink(&sink_);
    if (tracer_) backpack_->pass_bus_on();
    host_link_ = backpack_.get();
    host.observed = false;
  }
  board_->bus().set_host(host);
}

void Bench::connect_fsmc(unsigned rs_line) {
  fsmc_ = std::make_unique<FsmcPort>("fsmc", *board_, rs_line);
  host_link_ = tap_.get();
  mcu_->on_bus_access = [this](Time at, lcdvp_bus_access& access, Origin origin) {
    return tap_->reach(at) ? fsmc_->access(at, access, origin) : at;
  };
}

void Bench::check(const Input& input) const {
  at_line(input.where, [&] {
    if (input.kind == Input::Kind::pin) static_cast<void>(mcu_->input_pin(input.text));
    if (input.kind == Input::Kind::analog) mcu_->require_analog(input.channel);
    if (input.kind == Input::Kind::uart) mcu_->require_uart();
  });
}

void Bench::apply(const Input& input) {
  switch (input.kind) {
    case Input::Kind::pin: return mcu_->set_input(mcu_->pin(input.text), input.level);
    case Input::Kind::analog: return mcu_->set_analog(input.channel, input.voltage);
    case Input::Kind::uart: return mcu_->send(input.text);
    case Input::Kind::reset: return mcu_->press_reset();
  }
}

void Bench::start() {
  source_->start(*host_link_);
  reach(Time{});
  if (spec_.record) recorder_->look(Time{});
}

bool Bench::over() const {
  return (source_ended_ && stops_with_source_) || tap_->stopped_at() || interrupted() || now_ >= spec_.cut_off;
}

bool Bench::run_until(Time end) {
  while (now_ < end && !over()) {
    for (; !inputs_.empty() && inputs_.begin()->first <= now_; inputs_.erase(inputs_.begin())) {
      apply(inputs_.begin()->second);
    }
    const Time next_input = inputs_.empty() ? kNever : inputs_.begin()->first;
    // A capture can idle for hours, which is one slice unless the glass is scanned or shown meanwhile.
    const bool skips = player_ && !source_ended_ && !spec_.live() && !board_->scans();
    const Time slice_end = std::max(now_ + kSlice, skips ? player_->next_change() : now_);
    run_slice(std::min({end, slice_end, next_input, spec_.cut_off}));
  }
  return !over();
}

void Bench::run_to_end_of_capture() {
  stops_with_source_ = true;
  run_until(kNever);
  stops_with_source_ = false;
}

void Bench::run_slice(Time end) {
  const std::optional<Time> ended = source_->run_until(end);
  source_ended_ = ended.has_value();
  now_ = ended && stops_with_source_ ? std::max(*ended, now_) : end;
  reach(now_);
  now_ = tap_->stopped_at().value_or(now_);
  if (tracer_) tracer_->check();
  if (spec_.record) recorder_->look(now_);
  if (on_slice) on_slice();
}

// Afterwards the board has seen all that the source has driven, and may be looked at.
void Bench::reach(Time at) {
  tap_->reach(at);
  sc_core::wait(kernel_.until(tap_->stopped_at().value_or(at)));
  sc_core::wait(sc_core::SC_ZERO_TIME);
}

std::optional<bool> Bench::backlight() const {
  return backpack_ ? std::optional<bool>(backpack_->backlight()) : std::nullopt;
}

std::string Bench::display_description() const {
  std::string text = spec_.chip_name();
  if (!spec_.rom_name.empty()) text += fmt::format(" (ROM {})", spec_.rom_name);
  text += fmt::format(", {}, {}, {}", board_->panel().name(), to_text(spec_.vdd()), to_text(spec_.fosc()));
  if (board_->scans()) text += ", scanned at " + to_text(board_->vlcd());
  if (spec_.backpack) text += ", PCF8574 at " + to_hex(spec_.backpack->address);
  return text;
}

void Bench::finish(RunResult& result) {
  if (backpack_) backpack_->expander().finish();
  board_->finish();
  board_->freeze_blink();
  sc_core::wait(kernel_.to(board_->settling_time()));
  if (tracer_) {
    const Time end = std::max(kernel_.now(), board_->bus().core(0).latest());
    timeline_->catch_up(end + Time{1});
    tracer_->finish(end);
  }

  result.host = source_->description();
  result.display = display_description();
  result.notices = source_->notices();
  result.warnings = source_->warnings();
  result.simulated = now_;
  result.stopped_on_error = tap_->stopped_at().has_value();
  result.transfers = board_->transfers();
  result.picture = board_->picture();
  result.backlight = backlight();
  result.blank_reason = board_->blank_reason();
  result.uart = uart_;
  result.margins = board_->margins();
  result.reads_unchecked = board_->bus().core(0).host().observed;
  if (uart_count_ > uart_.size()) {
    result.notices.push_back(fmt::format("the UART sent {} bytes; the last {} are kept", uart_count_, uart_.size()));
  }
  if (fsmc_ && tracer_) result.notices.emplace_back("the FSMC moves no pins here, so only the trace's state shows it");
  report_findings(spec_, sink_.log(), mcu_.get(), result);
  if (recorder_) recorder_->finish(result);
}

}  // namespace lcdvp
