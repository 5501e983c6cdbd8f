// Adapters between the models' sc_logic pins and a platform's bool or vector signals.
#pragma once

#include <array>
#include <systemc>

#include "lcdvp/bus/ports.h"

namespace lcdvp {

/// Feeds a control pin from a bool signal or an sc_clock: `adapter.in(signal); chip.e(adapter.out);`
class BoolAdapter : public sc_core::sc_module {
 public:
  sc_core::sc_in<bool> in{"in"};
  sc_core::sc_signal<sc_dt::sc_logic> out{"out"};

  explicit BoolAdapter(const sc_core::sc_module_name& name) : sc_module(name) {
    SC_METHOD(copy);
    sensitive << in;
  }

 private:
  using SC_CURRENT_USER_MODULE = BoolAdapter;
  void copy() { out.write(to_logic(in.read())); }
};

/// Joins DB to a host that has a data output, an output enable and a data input, as RTL does. `Word` is an integer,
/// sc_uint or sc_bv. With a `Width` of 4 the word is DB7..4. Bind with `chip.db(adapter.db)`.
template <class Word, int Width = 8>
class WordAdapter : public sc_core::sc_module {
 public:
  sc_core::sc_in<Word> from_host{"from_host"};
  sc_core::sc_in<bool> host_drives{"host_drives"};
  sc_core::sc_out<Word> to_host{"to_host"};  ///< A line that nobody drives reads as 1.
  sc_core::sc_vector<sc_core::sc_signal_resolved> db{"db", 8};

  explicit WordAdapter(const sc_core::sc_module_name& name) : sc_module(name) {
    SC_METHOD(drive);
    sensitive << from_host << host_drives;
    SC_METHOD(listen);
    for (auto& line : db) sensitive << line;
  }

 private:
  using SC_CURRENT_USER_MODULE = WordAdapter;
  static constexpr int kFirst = 8 - Width;

  void drive() {
    const sc_dt::sc_bv<Width> word(from_host.read());
    for (int bit = 0; bit < Width; ++bit) {
      db[kFirst + bit].write(host_drives.read() ? to_logic(word[bit].to_bool()) : sc_dt::SC_LOGIC_Z);
    }
  }

  void listen() {
    unsigned word = 0;
    for (int bit = 0; bit < Width; ++bit) word |= db[kFirst + bit].read() != sc_dt::SC_LOGIC_0 ? 1U << bit : 0;
    to_host.write(Word(word));
  }
};

/// Joins DB to one resolved vector, sc_signal_rv<8>. Bind with `adapter.bus(vector); chip.db(adapter.db);`
class VectorAdapter : public sc_core::sc_module {
 public:
  sc_core::sc_inout_rv<8> bus{"bus"};
  sc_core::sc_vector<sc_core::sc_signal_resolved> db{"db", 8};

  explicit VectorAdapter(const sc_core::sc_module_name& name) : sc_module(name) {
    SC_METHOD(relay);
    sensitive << bus << again_;
    for (auto& line : db) sensitive << line;
  }

 private:
  using SC_CURRENT_USER_MODULE = VectorAdapter;

  // Each line is relayed in one direction at a time, so that the adapter never holds up its own echo. When that side
  // lets go, the echo takes a delta cycle to die away.
  void relay() {
    for (int bit = 0; bit < 8; ++bit) {
      Line& line = lines_[bit];
      const sc_dt::sc_logic outside(bus.read()[bit].value());
      const sc_dt::sc_logic inside = db[bit].read();
      if (line.flow == Flow::none && outside != 'Z') line.flow = Flow::inward;
      if (line.flow == Flow::none && inside != 'Z') line.flow = Flow::outward;
      if (line.flow == Flow::fading && sc_core::sc_delta_count() > line.faded_at) line.flow = Flow::none;
      if ((line.flow == Flow::inward && outside == 'Z') || (line.flow == Flow::outward && inside == 'Z')) {
        line = {Flow::fading, sc_core::sc_delta_count()};
      }
      const bool undecided = line.flow == Flow::none && (outside != 'Z' || inside != 'Z');
      if (line.flow == Flow::fading || undecided) again_.notify(sc_core::SC_ZERO_TIME);
      db[bit].write(line.flow == Flow::inward ? outside : sc_dt::SC_LOGIC_Z);
      outward_[bit] = line.flow == Flow::outward ? inside : sc_dt::SC_LOGIC_Z;
    }
    bus.write(outward_);
  }

  enum class Flow : std::uint8_t { none, inward, outward, fading };
  struct Line {
    Flow flow = Flow::fading;
    sc_dt::uint64 faded_at = 0;
  };

  std::array<Line, 8> lines_{};
  sc_dt::sc_lv<8> outward_;
  sc_core::sc_event again_;
};

}  // namespace lcdvp
