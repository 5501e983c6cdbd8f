// The Cortex-M3 in Unicorn, with what Unicorn leaves out: cycles, sleep, and the entry to and return from exceptions.
#pragma once

#include "simulators/cortex_m/memory.h"
#include "simulators/cortex_m/thumb.h"

namespace lcdvp::cortex_m {

class Processor {
 public:
  Processor(System& system, Memory& memory, std::optional<Peripherals>& peripherals, bool plain_stepping);

  /// False if Unicorn could not be started.
  [[nodiscard]] bool exists() const { return engine_ != nullptr; }

  void reset();

  /// Takes an exception if one is due, and then runs or sleeps until the system's deadline at most.
  void run();

  /// Between two runs: lets the peripherals' Progress see whether a handler goes round in a circle.
  void look_for_loop();
  [[nodiscard]] bool asleep() const { return sleeping_; }
  [[nodiscard]] bool slept() const { return slept_; }

 private:
  /// What the last instruction has left for run() to do.
  enum class Duty : std::uint8_t { none, skip, sleep, spin, supervisor_call, return_from_exception };

  static void on_instruction(uc_engine* engine, std::uint64_t address, std::uint32_t size, void* self);
  static void on_trap(uc_engine* engine, std::uint32_t number, void* self);
  void begin(std::uint32_t address);
  void trace_branch(std::uint32_t target);
  void begin_unusual(std::uint32_t address, Instruction instruction);
  Instruction decode(std::uint32_t address);
  [[nodiscard]] unsigned halfword(std::uint32_t address) const;
  [[nodiscard]] bool in_block(std::uint32_t address) const { return address - block_start_ < block_size_; }
  void stop(Duty duty);

  void execute();
  void report(uc_err error);
  void enter(unsigned exception);
  void enter_thread_mode(bool on_process_stack);
  void leave(std::uint32_t exception_return);
  [[nodiscard]] std::optional<std::uint32_t> vector(unsigned number) const;
  [[nodiscard]] Nvic::Masks masks() const;
  [[nodiscard]] Nvic& nvic() const { return peripherals_->nvic(); }

  [[nodiscard]] std::uint32_t get(int id) const;
  void set(int id, std::uint32_t value);

  System& system_;
  Memory& memory_;
  std::optional<Peripherals>& peripherals_;
  bool plain_stepping_;
  std::unique_ptr<uc_engine, uc_err (*)(uc_engine*)> engine_{nullptr, &uc_close};
  std::unique_ptr<uc_context, uc_err (*)(uc_context*)> at_reset_{nullptr, &uc_context_free};
  std::vector<Instruction> decoded_;  ///< For each halfword of flash. Size 0 until it has run.

  std::uint32_t resume_at_ = 0;
  std::uint32_t next_in_line_ = 0;
  bool sleeping_ = false;
  bool slept_ = false;
  Duty duty_ = Duty::none;

  // The instructions under the last IT. Unicorn cannot stop among them, and tells only of those that run.
  std::uint32_t block_start_ = 0;
  std::uint32_t block_size_ = 0;

  /// The shadow stacks of what exceptions have interrupted, by the address of the stack frame, so that they follow a
  /// scheduler's switch of tasks.
  std::map<std::uint32_t, std::vector<CallStack::Frame>> interrupted_;
};

}  // namespace lcdvp::cortex_m
