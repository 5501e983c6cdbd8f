// The origin tokens that a simulator hands out: a code address, or with the shadow stack on, a whole call chain.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

namespace lcdvp {

class Origins {
 public:
  explicit Origins(bool tracing) : tracing_(tracing) {}

  [[nodiscard]] bool tracing() const { return tracing_; }

  /// `frames` is the shadow stack, outermost first; each has a `call_site`.
  template <class Frames>
  std::uint64_t of(std::uint32_t pc, const Frames& frames) {
    if (!tracing_) return std::uint64_t{pc} + 1;
    std::vector<std::uint32_t> chain{pc};
    for (auto frame = frames.rbegin(); frame != frames.rend() && chain.size() < kLongestChain; ++frame) {
      chain.push_back(frame->call_site);
    }
    const auto [entry, is_new] = tokens_.emplace(std::move(chain), chains_.size() + 1);
    if (is_new) chains_.push_back(&entry->first);
    return entry->second;
  }

  std::size_t call_chain(std::uint64_t origin, std::uint32_t* addresses, std::size_t most) const {
    if (origin == 0 || most == 0 || (tracing_ && origin > chains_.size())) return 0;
    if (!tracing_) {
      addresses[0] = static_cast<std::uint32_t>(origin - 1);
      return 1;
    }
    const std::vector<std::uint32_t>& chain = *chains_[origin - 1];
    const std::size_t count = std::min(chain.size(), most);
    std::copy_n(chain.begin(), count, addresses);
    return count;
  }

 private:
  static constexpr std::size_t kLongestChain = 32;

  bool tracing_;
  std::map<std::vector<std::uint32_t>, std::uint64_t> tokens_;
  std::vector<const std::vector<std::uint32_t>*> chains_;
};

}  // namespace lcdvp
