// A module that offers trace(sc_trace_file*) for all its pins.
#pragma once

#include <systemc>
#include <vector>

namespace lcdvp {

/// Keeps trace() calls until the ports are bound, so that a user may make them at any time.
class TracedModule : public sc_core::sc_module {
 public:
  void trace(sc_core::sc_trace_file* file) const override {
    if (elaborated_) return add_traces(file);
    files_.push_back(file);
  }

 protected:
  explicit TracedModule(const sc_core::sc_module_name& name) : sc_module(name) {}

  /// Traces every bound logic and voltage port.
  virtual void add_traces(sc_core::sc_trace_file* file) const;
  void end_of_elaboration() override;

 private:
  mutable std::vector<sc_core::sc_trace_file*> files_;
  bool elaborated_ = false;
};

}  // namespace lcdvp
