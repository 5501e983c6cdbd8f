#include "iss/iss_module.h"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

#include "support/error.h"

namespace lcdvp {

const lcdvp_iss_api& load_iss(const std::string& name, const std::string& folder) {
  namespace fs = std::filesystem;
  const char* chosen = std::getenv("LCDVP_ISS_PATH");
  const fs::path given = chosen != nullptr ? chosen : folder;
  const fs::path place = given.empty() ? fs::read_symlink("/proc/self/exe").parent_path() : given;
  const fs::path path = fs::absolute(place / ("lcdvp-iss-" + name + ".so"));
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (module == nullptr) {
    throw Error("cannot load the {} simulator, which is built when {} is installed: {}", name,
                name == "avr" ? "libsimavr-dev" : "libunicorn-dev", dlerror());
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
