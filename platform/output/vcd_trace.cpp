#include "lcdvp/output/vcd_trace.h"

#include "output/tracer.h"
#include "support/error.h"

namespace lcdvp {
namespace {

const TraceConfig& checked(const TraceConfig& config, Board& board) {
  if (config.drive && !board.scans()) throw Error("{} has no drive to trace; give it Scan::pins", board.name());
  if (!config.dots.empty() && !config.drive) throw Error("the dots of a trace need its drive");
  if (!VcdWriter::is_timescale(config.timescale)) throw Error("a timescale is a power of ten from 1ps to 1ms");
  if (config.to <= config.from) throw Error("a trace's window must end after it starts");
  const Picture picture = board.display().picture(Time{});
  for (const auto& [x, y] : config.dots) {
    if (x < 0 || y < 0 || x >= picture.width() || y >= picture.height())
      throw Error("a {} panel has no dot {},{}", board.panel().name(), x, y);
  }
  return config;
}

}  // namespace

struct VcdTrace::Parts {
  Parts(Board& traced, const TraceConfig& config)
      : board(traced),
        channel(timeline.add_channel(&traced.bus())),
        tracer("tracer", config, {{&traced, &channel, nullptr, config.dots}}, timeline) {}

  Board& board;
  Timeline timeline;
  Timeline::Channel& channel;
  Tracer tracer;
  KernelTime kernel;
  bool finished = false;
};

VcdTrace::VcdTrace(const sc_core::sc_module_name& name, Board& board, const TraceConfig& config)
    : sc_module(name), parts_(std::make_unique<Parts>(board, checked(config, board))) {
  SC_METHOD(on_pins);
  for (const BusModule::Connection& connection : board.connections()) sensitive << *connection.port;
  for (LogicInOut& line : board.db) sensitive << line;
}

VcdTrace::~VcdTrace() { VcdTrace::end_of_simulation(); }

void VcdTrace::on_pins() {
  if (parts_->finished || parts_->channel.told()) return;
  Pins wires;
  for (const BusModule::Connection& connection : parts_->board.connections())
    add_level(wires, connection.pin, connection.port->read());
  for (std::size_t line = 0; line < parts_->board.db.size(); ++line)
    add_level(wires, pin::bit(line), parts_->board.db[line].read());
  parts_->channel.apply(parts_->kernel.now(), wires, 0);
}

void VcdTrace::finish() {
  if (std::exchange(parts_->finished, true)) return;
  parts_->board.bus().set_watcher(nullptr);
  parts_->tracer.finish();
}

void VcdTrace::end_of_simulation() {
  try {
    finish();
  } catch (const Error& error) {
    SC_REPORT_WARNING("/lcdvp/trace", error.what());
  }
}

}  // namespace lcdvp
