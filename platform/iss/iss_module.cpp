#include "iss/iss_module.h"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

#include "support/error.h"

namespace lcdvp {

const lcdvp_iss_api& load_iss(const std::string& name) {
  namespace fs = std::filesystem;
  const char* chosen = std::getenv("LCDVP_ISS_PATH");
  const fs::path folder = chosen != nullptr ? fs::path(chosen) : fs::read_symlink("/proc/self/exe").parent_path();
  const fs::path path = fs::absolute(folder / ("lcdvp-iss-" + name + ".so"));
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (module == nullptr) {
    throw Error("cannot load the {} simulator, which is built when libsimavr-dev is installed: {}", name, dlerror());
  }
  const auto entry = reinterpret_cast<decltype(&lcdvp_iss_entry)>(dlsym(module, "lcdvp_iss_entry"));
  if (entry == nullptr || entry()->version != LCDVP_ISS_VERSION) {
    throw Error("{} belongs to another version of lcdvp; build both again", path.string());
  }
  return *entry();
}

std::vector<std::string> mcu_names(const lcdvp_iss_api& api) {
  std::vector<std::string> names;
  while (const char* name = api.mcu_name(names.size())) names.emplace_back(name);
  return names;
}

}  // namespace lcdvp
