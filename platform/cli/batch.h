// What `test` and `sweep` share: many runs in parallel, with progress and one report.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/outputs.h"
#include "output/terminal.h"
#include "result/case_result.h"

namespace lcdvp {

/// Standard output, unless one of these files goes there.
int report_descriptor(const std::vector<std::string>& outputs);

/// The command that repeats one run of a batch.
std::string shell_command(Command command, const std::string& path, const Settings& options);

class Batch {
 public:
  /// Takes the options that are about the whole batch out of `settings`. Throws an Error.
  explicit Batch(Settings& settings);

  [[nodiscard]] const BatchRequest& request() const { return request_.batch; }
  [[nodiscard]] const Terminal& terminal() const { return terminal_; }

  /// Gives each case its result. `on_result` hears of each as it ends, and may print and amend it.
  void run(const std::vector<RunSpec>& specs, std::vector<CaseResult>& cases,
           const std::function<void(std::size_t)>& on_result) const;

  /// Writes the JSON and JUnit files, and returns the exit status.
  int finish(const std::string& suite, const std::vector<CaseResult>& cases,
             std::string (*to_json)(const std::vector<CaseResult>&)) const;

 private:
  Request request_;
  Terminal terminal_;
};

}  // namespace lcdvp
