#include "common/text/shell_word.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/io/printable.h"

namespace omegabound {

std::string ShellWord(const std::string& path) {
  const bool looks_like_flag = path.size() > 1 && path.front() == '-';
  const std::string word = looks_like_flag ? "./" + path : path;
  if (Printable(word) != word) {
    // Within $'...', a shell turns each \xNN back into its byte.
    const std::string escaped = absl::StrReplaceAll(word, {{"\\", "\\\\"}, {"'", "\\'"}});
    return absl::StrCat("$'", Printable(escaped), "'");
  }
  const bool plain = std::all_of(word.begin(), word.end(), [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("_-./+,:=", c);
  });
  return plain ? word : absl::StrCat("'", absl::StrReplaceAll(word, {{"'", "'\\''"}}), "'");
}

}  // namespace omegabound
