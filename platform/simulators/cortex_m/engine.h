// Unicorn, with its registers at hand.
#pragma once

#include <unicorn/unicorn.h>
#include <memory>
#include "simulators/cortex_m/data_flow.h"
#include "simulators/cortex_m/series.h"

namespace lcdvp::cortex_m {

class Engine {
 public:
  static constexpr std::array<int, 15> kGeneral{UC_ARM_REG_R0,  UC_ARM_REG_R1, UC_ARM_REG_R2,  UC_ARM_REG_R3,
                                                UC_ARM_REG_R4,  UC_ARM_REG_R5, UC_ARM_REG_R6,  UC_ARM_REG_R7,
                                                UC_ARM_REG_R8,  UC_ARM_REG_R9, UC_ARM_REG_R10, UC_ARM_REG_R11,
                                                UC_ARM_REG_R12, UC_ARM_REG_SP, UC_ARM_REG_LR};

  explicit Engine(const Core& core) {
    uc_engine* engine = nullptr;
    // UC_MODE_MCLASS would choose a Cortex-M33 whatever is asked for.
    if (uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine) != UC_ERR_OK) return;
    engine_.reset(engine);
    uc_ctl_set_cpu_model(engine, core.engine_model);
    uc_ctl_exits_enable(engine);  // With none given, no address ends a run.
    uc_context* context = nullptr;
    uc_context_alloc(engine, &context);
    at_reset_.reset(context);
    uc_context_save(engine, context);
  }

  /// Null if Unicorn could not be started.
  [[nodiscard]] uc_engine* handle() const { return engine_.get(); }
  void reset() { uc_context_restore(handle(), at_reset_.get()); }

  [[nodiscard]] std::uint32_t get(int id) const {
    std::uint32_t value = 0;
    uc_reg_read(handle(), id, &value);
    return value;
  }
  void set(int id, std::uint32_t value) { uc_reg_write(handle(), id, &value); }

  /// But for the PC.
  [[nodiscard]] Registers registers() const {
    Registers all{};
    std::array<int, kGeneral.size()> ids = kGeneral;
    std::array<void*, kGeneral.size()> places{};
    for (std::size_t number = 0; number < places.size(); ++number) places[number] = &all[number];
    uc_reg_read_batch(handle(), ids.data(), places.data(), ids.size());
    return all;
  }

 private:
  std::unique_ptr<uc_engine, uc_err (*)(uc_engine*)> engine_{nullptr, &uc_close};
  std::unique_ptr<uc_context, uc_err (*)(uc_context*)> at_reset_{nullptr, &uc_context_free};
};

}  // namespace lcdvp::cortex_m
