// A scenario's steps. They are kept as text and parsed as they are visited, so that millions take little memory.
#pragma once

#include <iterator>
#include <memory>
#include <string>
#include <vector>

#include "scenario/step.h"

namespace lcdvp {

/// Copies share the text.
class Steps {
 public:
  class Iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Step;
    using difference_type = std::ptrdiff_t;
    using pointer = const Step*;
    using reference = Step;

    Iterator(const Steps& steps, std::size_t index) : steps_(&steps), index_(index) {}
    Step operator*() const { return steps_->at(index_); }
    Iterator& operator++() {
      ++index_;
      return *this;
    }
    bool operator==(const Iterator& other) const { return index_ == other.index_; }
    bool operator!=(const Iterator& other) const { return index_ != other.index_; }

   private:
    const Steps* steps_;
    std::size_t index_;
  };

  explicit Steps(const std::string& path = "");

  /// Before any copy is made. Throws an Error, which does not yet say where.
  void add(std::string_view line, std::size_t number);
  /// From now on a step's `display` is its place among these, and its `display_name` is spelt as they are.
  void name_displays(std::vector<std::string> names) { displays_ = std::move(names); }

  /// Throws an Error, with the line, for a display that there is not.
  [[nodiscard]] Step at(std::size_t index) const;
  [[nodiscard]] Iterator begin() const { return {*this, 0}; }
  [[nodiscard]] Iterator end() const { return {*this, source_->lines.size()}; }
  [[nodiscard]] bool empty() const { return source_->lines.empty(); }
  /// Whether there is a step of which this holds. It must depend on nothing but the step's kind.
  [[nodiscard]] bool any(bool (Step::*holds)() const) const;

 private:
  struct Line {
    std::uint32_t start;
    std::uint32_t number;
  };
  struct Source {
    std::string path;
    std::string folder;
    std::string text;
    std::vector<Line> lines;
    std::uint64_t kinds = 0;
  };

  std::shared_ptr<Source> source_;
  std::vector<std::string> displays_;
};

}  // namespace lcdvp
