#include "report/tracer.h"

#include <fmt/format.h>

#include "report/gtkwave.h"

namespace lcdvp {

using Kind = VcdWriter::Kind;

Tracer::Tracer(const sc_core::sc_module_name& name, const RunSpec& spec, Board& board, Timeline& timeline,
               const RunSink& sink)
    : sc_module(name),
      spec_(*spec.trace),
      board_(board),
      timeline_(timeline),
      sink_(sink),
      writer_(spec_.path, spec_.timescale, spec_.from, spec_.to) {
  if (spec_.bus) declare_bus(spec.connector().pins | spec.module_connector().pins);
  if (spec_.state) declare_state();
  if (spec_.drive) declare_drive();
}

void Tracer::declare_bus(PinMask pins) {
  for (const std::size_t number : in_reading_order(pins)) {
    pins_.emplace_back(writer_.declare(Kind::scalar, "lcdvp.bus", pin::kNames[number]), pin::bit(number));
  }
}

void Tracer::declare_state() {
  const ChipBus& bus = board_.bus();
  marker_ = writer_.declare(Kind::scalar, "lcdvp.state", "finding");
  count_ = writer_.declare(Kind::number, "lcdvp.state", "finding_count", 32);
  rule_ = writer_.declare(Kind::text, "lcdvp.state", "finding_rule");
  for (std::size_t index = 0; index < bus.size(); ++index) {
    const std::string scope = bus.size() == 1 ? "lcdvp.state" : fmt::format("lcdvp.chip{}.state", index + 1);
    Chip& chip = chips_.emplace_back(Chip{&bus.core(index), writer_.declare(Kind::scalar, scope, "busy"),
                                          writer_.declare(Kind::number, scope, "last_instruction", 8),
                                          writer_.declare(Kind::text, scope, "last_write")});
    for (const StateProbe& probe : chip.core->probes()) {
      const Kind kind = probe.width == 1 ? Kind::scalar : Kind::number;
      chip.probes.emplace_back(writer_.declare(kind, scope, probe.name, probe.width), probe);
    }
  }
}

// One process for the chain and one for the glass: electrodes move together, so comparing them all is cheaper than
// waking a process for each.
void Tracer::declare_drive() {
  SC_METHOD(trace_chain);
  for (const Board::ChainSignal& line : board_.chain_signals()) {
    chain_.emplace_back(writer_.declare(Kind::scalar, "lcdvp.chain", line.name), line.signal);
    sensitive << line.signal->value_changed_event();
  }
  SC_METHOD(trace_glass);
  for (const auto& [prefix, electrodes] : {std::pair{"com", &board_.commons()}, {"seg", &board_.segments()}}) {
    for (std::size_t index = 0; index < electrodes->size(); ++index) {
      const Id id = writer_.declare(Kind::real, "lcdvp.glass", fmt::format("{}{}", prefix, index + 1));
      const Board::Electrode* electrode = (*electrodes)[index];
      if (electrode == nullptr) continue;
      electrodes_.emplace_back(id, electrode);
      sensitive << electrode->value_changed_event();
    }
  }
  for (const auto& [x, y] : spec_.dots) {
    const Board::Crossing crossing = board_.crossing(x, y);
    dots_.push_back({writer_.declare(Kind::real, "lcdvp.dots", fmt::format("dot_{}_{}", x, y)),
                     board_.commons()[crossing.common], board_.segments()[crossing.segment]});
  }
}

void Tracer::on_instant(Time at, const Pins& wires) {
  writer_.move_to(at);
  for (const auto& [id, mask] : pins_) writer_.set_level(id, wires.level(mask));
  if (spec_.state) trace_state(at);
}

void Tracer::trace_state(Time at) {
  for (Chip& chip : chips_) {
    writer_.set_number(chip.busy, chip.core->busy(at) ? 1 : 0);
    for (const auto& [id, probe] : chip.probes) writer_.set_number(id, probe.value());
    const Transfer& write = chip.core->last_write();
    if (std::exchange(chip.written_at, write.at) == write.at) continue;
    if (write.target == Register::instruction) writer_.set_number(chip.instruction, write.value);
    writer_.set_text(chip.text, chip.core->describe(write));
  }
  const bool found = std::exchange(findings_seen_, sink_.total()) != sink_.total();
  writer_.set_level(marker_, found ? '1' : '0');
  if (!found) return;
  writer_.set_number(count_, findings_seen_);
  writer_.set_text(rule_, info(sink_.last_rule()).name);
}

void Tracer::move_to_kernel_time() {
  const Time now = kernel_.now();
  if (spec_.bus || spec_.state) timeline_.catch_up(now);
  writer_.move_to(now);
}

void Tracer::trace_chain() {
  move_to_kernel_time();
  for (const auto& [id, signal] : chain_) writer_.set_level(id, "01zx"[signal->read().value()]);
}

void Tracer::trace_glass() {
  move_to_kernel_time();
  for (const auto& [id, electrode] : electrodes_) writer_.set_real(id, electrode->read());
  for (const Dot& dot : dots_) {
    // Nothing builds up across a dot that has an electrode open.
    if (dot.common != nullptr && dot.segment != nullptr) {
      writer_.set_real(dot.id, dot.common->read() - dot.segment->read());
    }
  }
}

void Tracer::finish(Time end) {
  writer_.finish(end);
  const std::string beside = gtkwave_path(spec_.path);
  if (beside.empty()) return;
  const auto& findings = sink_.log().entries();
  const std::optional<Time> marker = findings.empty() ? std::nullopt : std::optional<Time>(findings[0].first.at);
  write_file(beside, gtkwave_save_file(spec_, writer_.variables(), end, marker));
}

}  // namespace lcdvp
