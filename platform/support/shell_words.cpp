#include "support/shell_words.h"
#include <cctype>
#include "support/error.h"
#include "support/text.h"

namespace lcdvp {

std::vector<std::string> shell_words(std::string_view line) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = '\0';
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char one = line[at];
    if (quote == '\0' && std::isspace(static_cast<unsigned char>(one)) != 0) {
      in_word = false;
      continue;
    }
    if (!std::exchange(in_word, true)) words.emplace_back();
    const bool escapes = one == '\\' && at + 1 < line.size() &&
                         (quote == '\0' || (quote == '"' && (line[at + 1] == '"' || line[at + 1] == '\\')));
    if (escapes) {
      words.back() += line[++at];
    } else if (quote == '\0' ? one == '"' || one == '\'' : one == quote) {
      quote = quote == '\0' ? one : '\0';
    } else {
      words.back() += one;
    }
  }
  if (quote != '\0') throw Error("the closing {} is missing", quote);
  return words;
}

std::string shell_line(const std::vector<std::string>& words) {
  std::string line;
  for (const std::string& word : words) line += (line.empty() ? "" : " ") + shell_word(word);
  return line;
}

}  // namespace lcdvp
