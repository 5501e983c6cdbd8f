// The resistor ladder of a module, as six rails on signals.
#pragma once

#include <systemc>

#include "lcdvp/glass/bias.h"

namespace lcdvp {

class BiasLadder : public sc_core::sc_module {
 public:
  /// V0 (the logic supply) to V5. Bind the chips' rail inputs to them.
  sc_core::sc_vector<sc_core::sc_signal<double>> v;

  BiasLadder(const sc_core::sc_module_name& name, const Rails& rails) : sc_module(name), v("v") {
    v.init(rails.volts.size(), [&](const char* rail_name, std::size_t rail) {
      return new sc_core::sc_signal<double>(rail_name, rails[rail]);
    });
  }
};

}  // namespace lcdvp
