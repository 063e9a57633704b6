// HTML text. Whatever comes from a file goes through Escaped.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/io/printable.h"

namespace omegabound::library::html {

using Row = std::vector<std::string>;

inline std::string Escaped(absl::string_view text) {
  return absl::StrReplaceAll(
      Printable(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

inline std::string EscapedLines(absl::string_view text) {
  return absl::StrJoin(
      absl::StrSplit(text, '\n'), "\n",
      [](std::string* out, absl::string_view line) { out->append(Escaped(line)); });
}

template <class... Parts>
std::string Tag(absl::string_view name, const Parts&... contents) {
  return absl::StrCat("<", name, ">", absl::StrCat(contents...), "</", name, ">");
}

inline std::string Code(absl::string_view contents) { return Tag("code", contents); }

inline std::string Aside(absl::string_view contents) {
  return absl::StrCat("<p class=\"note\">", contents, "</p>\n");
}

inline std::string Table(const Row& heading, const std::vector<Row>& rows) {
  std::string body = Tag("tr", Tag("th", absl::StrJoin(heading, "</th><th>")));
  for (const Row& row : rows)
    absl::StrAppend(&body, "\n", Tag("tr", Tag("td", absl::StrJoin(row, "</td><td>"))));
  return absl::StrCat("<div class=\"scroll\">", Tag("table", body), "</div>\n");
}

}  // namespace omegabound::library::html
