#include "simulators/cortex_m/processor.h"

#include <cstring>
#include <string_view>
#include <utility>

#include "simulators/module_entry.h"

namespace lcdvp::cortex_m {
namespace {

using Kind = Instruction::Kind;

// QEMU's numbers for the traps that reach the interrupt hook.
constexpr std::uint32_t kTrapSvc = 2;
constexpr std::uint32_t kTrapFetch = 3;
constexpr std::uint32_t kTrapData = 4;
constexpr std::uint32_t kTrapBreakpoint = 7;
constexpr std::uint32_t kTrapNoCoprocessor = 17;
constexpr std::uint32_t kTrapArmState = 18;

constexpr std::uint32_t kFirstExceptionReturn = 0xFFFFFFF0;
constexpr std::uint32_t kToThreadMode = 8;
constexpr std::uint32_t kToProcessStack = 4;
constexpr std::uint32_t kUsesProcessStack = 2;  // In CONTROL.
constexpr std::uint32_t kStackWasPadded = 1U << 9;
constexpr std::uint32_t kThumb = 1U << 24;
constexpr std::uint32_t kFlags = 0xF8000000;

constexpr Cycle kEntryCycles = 12;
constexpr Cycle kReturnCycles = 10;

/// An exception's stack frame holds these, then the return address and xPSR.
constexpr std::array<int, 6> kStacked{UC_ARM_REG_R0, UC_ARM_REG_R1,  UC_ARM_REG_R2,
                                      UC_ARM_REG_R3, UC_ARM_REG_R12, UC_ARM_REG_LR};
using StackFrame = std::array<std::uint32_t, 8>;

}  // namespace

Processor::Processor(System& system, Memory& memory, std::optional<Peripherals>& peripherals, bool plain_stepping)
    : system_(system),
      memory_(memory),
      peripherals_(peripherals),
      plain_stepping_(plain_stepping),
      decoded_(kFlashSize / 2) {
  uc_engine* engine = nullptr;
  // UC_MODE_MCLASS would choose a Cortex-M33 whatever is asked for.
  if (uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine) != UC_ERR_OK) return;
  engine_.reset(engine);
  uc_ctl_set_cpu_model(engine, UC_CPU_ARM_CORTEX_M3);
  uc_ctl_exits_enable(engine);  // With none given, no address ends a run.
  memory.map_into(engine);
  uc_hook hook = 0;
  uc_hook_add(engine, &hook, UC_HOOK_CODE, reinterpret_cast<void*>(on_instruction), this, 1, 0);
  uc_hook_add(engine, &hook, UC_HOOK_INTR, reinterpret_cast<void*>(on_trap), this, 1, 0);
  uc_context* context = nullptr;
  uc_context_alloc(engine, &context);
  at_reset_.reset(context);
  uc_context_save(engine, context);
}

std::uint32_t Processor::get(int id) const {
  std::uint32_t value = 0;
  uc_reg_read(engine_.get(), id, &value);
  return value;
}

void Processor::set(int id, std::uint32_t value) { uc_reg_write(engine_.get(), id, &value); }

unsigned Processor::halfword(std::uint32_t address) const {
  const std::uint8_t* bytes = memory_.code(address, 2);
  return bytes != nullptr ? bytes[0] | bytes[1] << 8 : 0;
}

std::optional<std::uint32_t> Processor::vector(unsigned number) const {
  const std::uint32_t address = nvic().vector_table() + 4 * number;
  const std::uint32_t handler = halfword(address) | halfword(address + 2) << 16;
  if ((handler & 1) == 0 || memory_.code(handler - 1, 2) == nullptr) return std::nullopt;
  return handler - 1;
}

void Processor::reset() {
  uc_context_restore(engine_.get(), at_reset_.get());
  sleeping_ = false;
  system_.calls.frames.clear();
  system_.handlers = 0;
  interrupted_.clear();
  // An image that is linked to follow a boot loader starts as the boot loader would start it.
  const std::uint32_t table = memory_.image_start();
  if (table != kFlashStart) nvic().set_vector_table(table);
  set(UC_ARM_REG_SP, halfword(table) | halfword(table + 2) << 16);
  const std::optional<std::uint32_t> start = vector(1);
  if (!start) return system_.crash("the vector table at " + hex(table, 8) + " has no reset handler");
  resume_at_ = *start;
}

Nvic::Masks Processor::masks() const {
  return {get(UC_ARM_REG_PRIMASK) != 0 || get(UC_ARM_REG_FAULTMASK) != 0, get(UC_ARM_REG_BASEPRI)};
}

void Processor::run() {
  if (nvic().any_pending()) {
    const Nvic::Masks now = masks();
    // An interrupt that only PRIMASK holds back still ends a sleep.
    sleeping_ = sleeping_ && nvic().next({false, now.base_priority}) == 0;
    if (const unsigned exception = nvic().next(now); exception != 0) return enter(exception);
  }
  if (sleeping_) {
    system_.cycle = std::max(system_.cycle, system_.deadline);
  } else {
    execute();
  }
}

void Processor::execute() {
  duty_ = Duty::none;
  next_in_line_ = resume_at_;
  block_size_ = 0;
  const uc_err error = uc_emu_start(engine_.get(), resume_at_ | 1, 0, 0, 0);
  if (error != UC_ERR_OK) return report(error);
  resume_at_ = get(UC_ARM_REG_PC);
  switch (duty_) {
    case Duty::none: break;
    case Duty::sleep: slept_ = sleeping_ = true; [[fallthrough]];
    case Duty::skip: resume_at_ = next_in_line_; break;
    case Duty::spin: {
      system_.pc = resume_at_;
      peripherals_->progress().spins();
      const Cycle turn = 1 + refill_cycles(system_.wait_states);
      system_.cycle += (system_.deadline - system_.cycle + turn - 1) / turn * turn;
      break;
    }
    case Duty::supervisor_call:
      nvic().pend(Nvic::kSvCall);
      if (nvic().next(masks()) == 0) system_.crash("an SVC where its exception cannot be taken");
      break;
    case Duty::return_from_exception: leave(resume_at_); break;
  }
}

void Processor::look_for_loop() {
  if (nvic().current() == 0) return;
  std::uint64_t digest =
      std::hash<std::string_view>{}({reinterpret_cast<const char*>(memory_.ram(kRamStart, kRamSize)), kRamSize}) +
      resume_at_;
  for (int id = UC_ARM_REG_R0; id <= UC_ARM_REG_R12; ++id) digest = digest * 0x100000001B3 + get(id);
  peripherals_->progress().add_state(digest);
}

void Processor::stop(Duty duty) {
  duty_ = duty;
  uc_emu_stop(engine_.get());
}

void Processor::on_instruction(uc_engine* /*engine*/, std::uint64_t address, std::uint32_t /*size*/, void* self) {
  static_cast<Processor*>(self)->begin(static_cast<std::uint32_t>(address));
}

Instruction Processor::decode(std::uint32_t address) {
  const std::uint32_t offset = address & ~kFlashStart;
  if (offset >= kFlashSize) return classify(halfword(address), halfword(address + 2));
  Instruction& known = decoded_[offset / 2];
  if (known.size == 0) known = classify(halfword(address), halfword(address + 2));
  return known;
}

// An instruction's cycles are counted before it runs, so what it does to a pin bears the time of its end.
void Processor::begin(std::uint32_t address) {
  if (address != next_in_line_) {
    const bool skipped = in_block(next_in_line_) && address > next_in_line_ && in_block(address - 1);
    system_.cycle += skipped ? 1 : refill_cycles(system_.wait_states);
    if (!skipped) block_size_ = 0;
    if (!skipped && system_.calls.tracing()) trace_branch(address);
  }
  if (system_.cycle >= system_.deadline && !in_block(address)) return stop(Duty::none);
  const Instruction instruction = decode(address);
  system_.pc = address;
  system_.cycle += instruction.cycles;
  next_in_line_ = address + instruction.size;
  if (instruction.kind != Kind::plain) begin_unusual(address, instruction);
}

void Processor::trace_branch(std::uint32_t target) {
  CallStack& calls = system_.calls;
  if (decode(system_.pc).kind == Kind::call) return calls.push({system_.pc, next_in_line_});
  const std::uint32_t returns_to = calls.frames.empty() ? 0 : calls.frames.back().mark;
  if (calls.frames.empty() || target != returns_to) return calls.jumped(system_.pc, target, returns_to);
  while (calls.frames.size() > 1 && calls.frames.back().is_tail) calls.frames.pop_back();
  calls.frames.pop_back();
}

void Processor::begin_unusual(std::uint32_t address, Instruction instruction) {
  switch (instruction.kind) {
    case Kind::plain:
    case Kind::call: break;
    case Kind::literal_load: system_.cycle += system_.wait_states; break;
    case Kind::if_then:
      block_start_ = next_in_line_;
      block_size_ = 0;
      for (unsigned mask = halfword(address) & 15; mask != 0; mask = mask << 1 & 15) {
        block_size_ += size_of(halfword(block_start_ + block_size_));
      }
      break;
    case Kind::may_unmask:
      if (nvic().any_pending()) system_.reschedule();
      break;
    case Kind::sleep:
    case Kind::hint:
      if (!in_block(address)) stop(instruction.kind == Kind::sleep ? Duty::sleep : Duty::skip);
      break;
    case Kind::spin:
      if (plain_stepping_ || in_block(address)) break;
      system_.cycle -= instruction.cycles;
      stop(Duty::spin);
      break;
  }
}

void Processor::on_trap(uc_engine* /*engine*/, std::uint32_t number, void* self) {
  auto& processor = *static_cast<Processor*>(self);
  const std::uint32_t pc = processor.get(UC_ARM_REG_PC);
  if (number == kTrapSvc) return processor.stop(Duty::supervisor_call);
  if (pc >= kFirstExceptionReturn && processor.nvic().current() != 0)
    return processor.stop(Duty::return_from_exception);
  System& system = processor.system_;
  switch (number) {
    case kTrapFetch: system.crash("a jump to " + hex(pc, 8) + ", where there is no code"); break;
    case kTrapData: system.crash("an access that must be aligned is not"); break;
    case kTrapBreakpoint: system.crash("a BKPT instruction, and no debugger is there for it or for semihosting"); break;
    case kTrapNoCoprocessor:
    case kTrapArmState: processor.report(UC_ERR_INSN_INVALID); break;
    default: system.crash("a fault of the processor, which Unicorn numbers " + std::to_string(number));
  }
  processor.stop(Duty::none);
}

void Processor::report(uc_err error) {
  if (error != UC_ERR_INSN_INVALID) return system_.crash(uc_strerror(error));
  const std::uint32_t pc = get(UC_ARM_REG_PC);
  if ((get(UC_ARM_REG_XPSR) & kThumb) == 0) return system_.crash("a jump to " + hex(pc, 8) + ", without the Thumb bit");
  const unsigned first = halfword(system_.pc);
  if (first == 0xFFFF) return system_.crash("it runs in erased flash");
  const bool is_wide = size_of(first) == 4;
  system_.crash("the opcode " + (is_wide ? hex(first << 16 | halfword(system_.pc + 2), 8) : hex(first, 4)) +
                " is no instruction of the Cortex-M3");
}

void Processor::enter(unsigned exception) {
  const std::optional<std::uint32_t> handler = vector(exception);
  if (!handler) return system_.crash("exception " + std::to_string(exception) + " has no handler in the vector table");
  const std::uint32_t old_top = get(UC_ARM_REG_SP);
  const std::uint32_t top = (old_top - sizeof(StackFrame)) & ~7U;
  std::uint8_t* stack = memory_.ram(top, sizeof(StackFrame));
  if (stack == nullptr) return system_.crash("the stack pointer is " + hex(old_top, 8) + ", outside SRAM");

  StackFrame frame{};
  for (std::size_t i = 0; i < kStacked.size(); ++i) frame[i] = get(kStacked[i]);
  frame[6] = resume_at_;
  frame[7] = (get(UC_ARM_REG_XPSR) & kFlags) | kThumb | nvic().current() | ((old_top & 4) != 0 ? kStackWasPadded : 0);
  std::memcpy(stack, frame.data(), sizeof frame);
  set(UC_ARM_REG_SP, top);

  const bool on_process_stack = (get(UC_ARM_REG_CONTROL) & kUsesProcessStack) != 0;
  const std::uint32_t way_back = nvic().current() != 0 ? 0 : kToThreadMode | (on_process_stack ? kToProcessStack : 0);
  set(UC_ARM_REG_LR, kFirstExceptionReturn | way_back | 1);
  set(UC_ARM_REG_IPSR, exception);  // This also changes to the main stack.
  if (on_process_stack) {
    enter_thread_mode(false);
    set(UC_ARM_REG_IPSR, exception);
  }
  if (nvic().current() == 0) peripherals_->progress().forget_states();
  nvic().enter(exception);
  ++system_.handlers;
  if (system_.calls.tracing()) {
    interrupted_[top] = system_.calls.frames;
    system_.calls.push({resume_at_, 0});
  }
  resume_at_ = *handler;
  system_.cycle += kEntryCycles;
}

// From a handler. SPSEL can be written only in privileged thread mode, so the thread loses its privilege last.
void Processor::enter_thread_mode(bool on_process_stack) {
  const std::uint32_t control = get(UC_ARM_REG_CONTROL) & ~kUsesProcessStack;
  set(UC_ARM_REG_CONTROL, 0);
  set(UC_ARM_REG_IPSR, 0);
  set(UC_ARM_REG_CONTROL, control | (on_process_stack ? kUsesProcessStack : 0));
}

void Processor::leave(std::uint32_t exception_return) {
  if (nvic().current() != Nvic::kNmi) set(UC_ARM_REG_FAULTMASK, 0);
  nvic().leave();
  --system_.handlers;
  if (nvic().current() == 0) {
    peripherals_->progress().forget_states();
    enter_thread_mode((exception_return & kToProcessStack) != 0);
  } else {
    set(UC_ARM_REG_IPSR, nvic().current());
  }
  const std::uint32_t top = get(UC_ARM_REG_SP);
  const std::uint8_t* stack = memory_.ram(top, sizeof(StackFrame));
  if (stack == nullptr) return system_.crash("the stack pointer is " + hex(top, 8) + ", outside SRAM");

  StackFrame frame{};
  std::memcpy(frame.data(), stack, sizeof frame);
  for (std::size_t i = 0; i < kStacked.size(); ++i) set(kStacked[i], frame[i]);
  resume_at_ = frame[6] & ~1U;
  set(UC_ARM_REG_XPSR_NZCVQ, (frame[7] & kFlags) | kThumb | nvic().current());
  set(UC_ARM_REG_SP, top + sizeof frame + ((frame[7] & kStackWasPadded) != 0 ? 4 : 0));
  if (system_.calls.tracing()) system_.calls.frames = std::exchange(interrupted_[top], {});
  sleeping_ = nvic().current() == 0 && nvic().sleeps_on_exit();
  slept_ = slept_ || sleeping_;
  system_.cycle += kReturnCycles;
}

}  // namespace lcdvp::cortex_m
