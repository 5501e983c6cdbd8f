// A host in a user's own platform, as a Report finds it: by looking through the kernel's objects.
#pragma once

#include <optional>
#include <systemc>
#include <vector>

#include "result/run_result.h"

namespace lcdvp {

class PlatformHost : public sc_core::sc_object {
 public:
  static std::vector<const PlatformHost*> all() {
    std::vector<const PlatformHost*> hosts;
    std::vector<sc_core::sc_object*> objects = sc_core::sc_get_top_level_objects();
    for (std::size_t index = 0; index < objects.size(); ++index) {
      if (const auto* host = dynamic_cast<const PlatformHost*>(objects[index])) hosts.push_back(host);
      const std::vector<sc_core::sc_object*>& children = objects[index]->get_child_objects();
      objects.insert(objects.end(), children.begin(), children.end());
    }
    return hosts;
  }

  [[nodiscard]] virtual std::optional<CrashReport> crash() const = 0;
  [[nodiscard]] virtual std::optional<McuState> state() const = 0;

 protected:
  PlatformHost() : sc_object(sc_core::sc_gen_unique_name("lcdvp_host")) {}
};

}  // namespace lcdvp
