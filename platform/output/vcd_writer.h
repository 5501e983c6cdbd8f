// Writes a VCD from changes that come in the order of time, keeping only those inside a window.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "lcdvp/rules/units.h"
#include "support/output_file.h"

namespace lcdvp {

class VcdWriter {
 public:
  using Id = std::size_t;
  enum class Kind : std::uint8_t { scalar, number, text, real };

  /// Where a variable is in the file, and where a viewer shows it.
  struct Group {
    enum class Place : std::uint8_t { first, middle, closed };
    std::string scope;  ///< Inside "lcdvp": "bus", or "chip1.state".
    Place place;
    std::string title = scope;
  };

  struct Variable {
    Kind kind;
    Group group;
    std::string name;
    int width;
    std::string code;
    std::string line{};  ///< Its present value, as the file writes it.
    double value = -1e300;
  };

  static constexpr std::uint64_t kLargestFile = std::uint64_t{4} << 30;
  static constexpr int kTextLength = 48;

  /// A power of ten from 1 ps to 1 ms.
  static bool is_timescale(Time time);

  /// Throws an Error.
  VcdWriter(const std::string& path, Time timescale, Time from, Time to);

  /// The variables of one scope are declared one after another, and all before the first move_to().
  Id declare(Kind kind, const Group& group, const std::string& name, int width = 1);
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }

  /// The changes that follow happen at this time.
  void move_to(Time at);

  void set_level(Id id, char level) {
    if (variables_[id].line[0] == level) return;
    variables_[id].line[0] = level;
    emit(variables_[id]);
  }
  void set_real(Id id, double value) {
    if (variables_[id].value != value) change_real(variables_[id], value);
  }
  void set_number(Id id, std::uint64_t value);
  void set_text(Id id, std::string_view text);

  /// Throws an Error if the file could not be written, or has grown past kLargestFile.
  void check() const;
  void finish(Time end);

 private:
  enum class Phase : std::uint8_t { before, inside, after };

  void write_header();
  void change_real(Variable& variable, double value);
  void emit(const Variable& variable);
  void stamp();
  void flush();

  std::string path_;
  OutputFile file_;
  Time timescale_;
  Time from_;
  Time to_;
  std::vector<Variable> variables_;
  std::vector<std::pair<double, std::string>> real_texts_;  ///< A drive has only a few levels.

  Phase phase_ = Phase::before;
  Time now_{};
  bool stamp_due_ = false;
  std::int64_t last_tick_ = -1;
  std::string buffer_;
  std::uint64_t written_ = 0;
};

}  // namespace lcdvp
