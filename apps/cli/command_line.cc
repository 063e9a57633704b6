#include "apps/cli/command_line.h"

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/failure.h"
#include "common/io/printable.h"

namespace omegabound {
namespace {

constexpr size_t kFlagColumnWidth = 28;

std::string program_name = "omegabound";

}  // namespace

CommandLine::CommandLine(const std::string& name, const std::string& description,
                         const std::string& footer)
    : app_(std::make_unique<CLI::App>(description, name)) {
  program_name = name;
  app_->footer(footer);
  app_->get_formatter()->column_width(kFlagColumnWidth);
  app_->set_help_flag("-h,--help", "Print this help");
  app_->set_version_flag("--version", absl::StrCat(name, " (omegabound) ", OMEGABOUND_VERSION),
                         "Print the version");
}

CommandLine::~CommandLine() = default;

void CommandLine::Switch(const std::string& flag, const std::string& help, bool& value) {
  app_->add_flag(flag, value, help);
}

void CommandLine::Custom(const std::string& flag, const std::string& help,
                         const std::function<void(const std::string&)>& read) {
  const std::pair<std::string, std::string> words = absl::StrSplit(flag, ' ');
  const auto named = [name = words.first, read](const std::string& text) {
    InFile(name, [&] { read(text); });
  };
  app_->add_option_function<std::string>(words.first, named, help)->type_name(words.second);
}

void CommandLine::Text(const std::string& flag, const std::string& help,
                       std::optional<std::string>& value) {
  Custom(flag, help, [&value](const std::string& text) { value = text; });
}

void CommandLine::Whole(const std::string& flag, const std::string& help, int64_t least,
                        int64_t greatest, std::optional<int64_t>& value) {
  Custom(flag, help,
         [=, &value](const std::string& text) { value = ParseWhole(text, least, greatest); });
}

void CommandLine::Exact(const std::string& flag, const std::string& help,
                        std::optional<Rational>& value) {
  Custom(flag, help, [&value](const std::string& text) { value = ParseRational(text); });
}

void CommandLine::Seconds(const std::string& flag, const std::string& help,
                          std::optional<double>& value) {
  Custom(flag, help, [&value](const std::string& text) {
    const Rational seconds = ParseRational(text);
    if (seconds < 0) Fail("a time cannot be negative");
    value = std::min<Rational>(seconds, INT32_MAX).get_d();
  });
}

void CommandLine::Files(const std::string& name, const std::string& help, bool several,
                        std::vector<std::string>& paths) {
  if (several) {
    app_->add_option(name, paths, help)->required()->type_name("");
    return;
  }
  const auto store = [&paths](const std::string& path) { paths = {path}; };
  app_->add_option_function<std::string>(name, store, help)->required()->type_name("");
}

int CommandLine::Run(int argc, const char* const* argv, const std::function<int()>& body) {
  // Past a limit on file size, a write then fails like any other, and is cleaned up.
  std::signal(SIGXFSZ, SIG_IGN);
  const absl::StatusOr<int> code = Catching([&] {
    try {
      app_->parse(argc, argv);
    } catch (const CLI::Success& help_or_version) {
      return app_->exit(help_or_version);
    } catch (const CLI::ParseError& error) {
      Fail(error.what(), "; see ", program_name, " --help");
    }
    const int result = body();
    if (!std::cout.flush()) Fail("standard output cannot be written");
    return result;
  });
  return code.ok() ? *code : Complain(code.status());
}

int64_t ParseWhole(const std::string& text, int64_t least, int64_t greatest) {
  const Rational number = ParseRational(text);
  if (number.get_den() != 1 || number < least || number > greatest) {
    Fail("expected a whole number from ", least, " to ", greatest, ", not ", Quoted(text));
  }
  return number.get_num().get_si();
}

void Note(const std::string& message) {
  std::cerr << absl::StrCat(program_name, ": ", Printable(message), "\n");
}

int Complain(const absl::Status& status) {
  Note(std::string(status.message()));
  return status.code() == kRefused ? kExitRefused : kExitBadInput;
}

std::string ShellWord(const std::string& word) {
  const bool plain = std::all_of(word.begin(), word.end(), [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("_-./+,:=", c);
  });
  return plain ? word : absl::StrCat("'", absl::StrReplaceAll(word, {{"'", "'\\''"}}), "'");
}

}  // namespace omegabound
