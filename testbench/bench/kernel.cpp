// The workloads that use the library directly, and their baselines. SystemC elaborates once, so each is a process:
// bench_kernel NAME prints the seconds that a unit of its work takes.
#include <benchmark/benchmark.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <chrono>
#include <iostream>
#include <systemc>

#include "lcdvp/boards/character_board.h"
#include "lcdvp/rules/finding_log.h"

namespace {

using sc_core::SC_MS;
using sc_core::SC_NS;
using sc_core::SC_SEC;
using sc_core::sc_time;
using sc_core::SC_US;
using sc_dt::sc_logic;
using Line = sc_core::sc_signal<sc_logic>;

struct Initiator : sc_core::sc_module {
  tlm_utils::simple_initiator_socket<Initiator> socket{"socket"};
  tlm::tlm_generic_payload payload;
  unsigned char byte = 0;
  sc_time delay{50, SC_MS};
  sc_time gap{60, SC_US};

  explicit Initiator(const sc_core::sc_module_name& name) : sc_module(name) {
    payload.set_write();
    payload.set_data_ptr(&byte);
    payload.set_data_length(1);
    payload.set_streaming_width(1);
  }

  void write(unsigned offset, unsigned char value) {
    byte = value;
    payload.set_address(offset);
    socket->b_transport(payload, delay);
    delay += gap;
  }

  void initialise() {
    for (const unsigned char code : {0x38, 0x0C, 0x06}) write(0, code);
  }
};

struct EmptyTarget : sc_core::sc_module {
  tlm_utils::simple_target_socket<EmptyTarget> socket{"socket"};

  explicit EmptyTarget(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_b_transport(this, &EmptyTarget::transport);
  }
  void transport(tlm::tlm_generic_payload& payload, sc_time& /*delay*/) {
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }
};

/// A host's write cycles on signals of its own.
struct PinHost : sc_core::sc_module {
  static constexpr int kCycles = 1'000'000;
  Line rs{"rs", sc_dt::SC_LOGIC_0}, rw{"rw", sc_dt::SC_LOGIC_0}, e{"e", sc_dt::SC_LOGIC_0};
  sc_core::sc_vector<sc_core::sc_signal<sc_logic, sc_core::SC_MANY_WRITERS>> db{"db", 8};

  SC_CTOR(PinHost) { SC_THREAD(run); }

  template <class Target>
  void bind(Target& target) {
    target.rs(rs);
    target.rw(rw);
    target.e(e);
    target.db(db);
  }

  void run() {
    const sc_time setup(100, SC_NS);
    const sc_time high(500, SC_NS);
    const sc_time gap(60, SC_US);
    wait(50, SC_MS);
    for (int cycle = 0; cycle < kCycles; ++cycle) {
      const int value = cycle == 0 ? 0x38 : cycle == 1 ? 0x0C : 'A' + cycle % 26;
      rs.write(sc_logic(cycle > 1));
      for (int bit = 0; bit < 8; ++bit) db[bit].write(sc_logic((value >> bit & 1) != 0));
      wait(setup);
      e.write(sc_dt::SC_LOGIC_1);
      wait(high);
      e.write(sc_dt::SC_LOGIC_0);
      wait(gap);
    }
  }
};

/// It wakes for its pins, as any model must, and does nothing.
struct EmptyChip : sc_core::sc_module {
  sc_core::sc_in<sc_logic> rs, rw, e;
  sc_core::sc_vector<sc_core::sc_inout<sc_logic>> db{"db", 8};

  SC_CTOR(EmptyChip) {
    SC_METHOD(on_pins);
    sensitive << rs << rw << e;
    for (auto& line : db) sensitive << line;
  }
  void on_pins() {}
};

struct ShiftStage : sc_core::sc_module {
  sc_core::sc_in<sc_logic> clock, in;
  sc_core::sc_out<sc_logic> out;
  std::uint64_t bits = 0;

  SC_CTOR(ShiftStage) {
    SC_METHOD(shift);
    sensitive << clock.neg();
  }
  void shift() {
    bits = bits << 1 | (in.read() == sc_dt::SC_LOGIC_1 ? 1 : 0);
    out.write(sc_logic((bits >> 39 & 1) != 0));
  }
};

struct ShiftChain : sc_core::sc_module {
  Line clock{"clock"};
  sc_core::sc_vector<Line> data{"data", 5};
  sc_core::sc_vector<ShiftStage> stages{"stage", 4};
  sc_time half_period{0.5 / 270e3, SC_SEC};
  std::uint32_t edges = 0;

  SC_CTOR(ShiftChain) {
    for (std::size_t i = 0; i < stages.size(); ++i) {
      stages[i].clock(clock);
      stages[i].in(data[i]);
      stages[i].out(data[i + 1]);
    }
    SC_METHOD(tick);
  }
  void tick() {
    const bool rises = ++edges % 2 != 0;
    clock.write(sc_logic(rises));
    if (rises) data[0].write(sc_logic(edges % 10 < 4));
    next_trigger(half_period);
  }
};

template <class Work>
double seconds_of(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct LastResult : benchmark::BenchmarkReporter {
  double seconds = 0;
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override { seconds = runs[0].GetAdjustedRealTime() * 1e-9; }
};

template <class Target>
double tlm_write(Target& target) {
  Initiator host("host");
  host.socket.bind(target.socket);
  sc_core::sc_start(sc_core::SC_ZERO_TIME);
  host.initialise();
  benchmark::RegisterBenchmark("write", [&](benchmark::State& state) {
    while (state.KeepRunning()) host.write(1, 'A');
  })->Iterations(30'000'000);
  LastResult result;
  benchmark::RunSpecifiedBenchmarks(&result);
  return result.seconds;
}

template <class Target>
double pin_write(Target& target) {
  PinHost host("host");
  host.bind(target);
  return seconds_of([] { sc_core::sc_start(); }) / PinHost::kCycles;
}

/// Two simulated seconds of a 40x2 that is full of text. With a name, its drive goes through sc_trace.
double scan(lcdvp::FindingLog& log, const char* trace_name) {
  lcdvp::CharacterBoardConfig config;
  config.panel = {40, 2};
  config.scan = lcdvp::Scan::pins;
  lcdvp::CharacterBoard board("board", config);
  board.set_sink(log);
  Initiator host("host");
  host.socket.bind(board.socket);
  sc_core::sc_spawn([&] {
    host.initialise();
    for (int cell = 0; cell < 80; ++cell) host.write(1, 'A' + cell % 20);
  });
  sc_core::sc_trace_file* file = trace_name == nullptr ? nullptr : sc_core::sc_create_vcd_trace_file(trace_name);
  if (file != nullptr) {
    file->set_time_unit(1, SC_NS);
    for (const auto& line : board.chain_signals()) sc_core::sc_trace(file, *line.signal, line.name);
    for (const auto* electrodes : {&board.commons(), &board.segments()}) {
      for (const auto* electrode : *electrodes) sc_core::sc_trace(file, *electrode, electrode->basename());
    }
  }
  return seconds_of([&] {
    sc_core::sc_start(2, SC_SEC);
    if (file != nullptr) sc_core::sc_close_vcd_trace_file(file);
  });
}

double measure(const std::string& name, lcdvp::FindingLog& log) {
  if (name == "tlm" || name == "pins") {
    lcdvp::ST7066U chip("chip");
    chip.set_sink(log);
    return name == "tlm" ? tlm_write(chip) : pin_write(chip);
  }
  if (name == "tlm-empty") {
    EmptyTarget target("target");
    return tlm_write(target);
  }
  if (name == "pins-empty") {
    EmptyChip chip("chip");
    return pin_write(chip);
  }
  if (name == "shift-chain") {
    const ShiftChain chain("chain");
    return seconds_of([] { sc_core::sc_start(2, SC_SEC); });
  }
  return scan(log, name == "scan-sc-trace" ? "sc_trace" : nullptr);
}

}  // namespace

int sc_main(int argc, char* argv[]) {
  if (argc != 2) return 2;
  lcdvp::FindingLog log;
  const double seconds = measure(argv[1], log);
  // A refused write is cheaper than an accepted one, and would flatter the figure.
  if (log.count(lcdvp::Severity::error) > 0) return 1;
  std::cout << "\nseconds " << seconds << '\n';
  return 0;
}
