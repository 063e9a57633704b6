#include "apps/cli/command_line.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>
#include <numeric>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "apps/cli/gmp_memory.h"
#include "apps/cli/signals.h"
#include "common/failure.h"
#include "common/io/printable.h"

namespace omegabound {
namespace {

constexpr size_t kFlagColumnWidth = 28;

// Levenshtein's.
size_t EditDistance(const std::string& from, const std::string& to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t changed = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({changed, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

int ExitCodeOf(const absl::Status& status) {
  return status.code() == kRefused ? kExitRefused : kExitBadInput;
}

}  // namespace

CommandLine::CommandLine(const std::string& name, const std::string& description,
                         const std::string& footer)
    : app_(std::make_unique<CLI::App>(description, name)) {
  SetProgramName(name);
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

// CLI11 would call them arguments that it did not expect, or miss a file that it took for a value.
void CommandLine::RejectUnknownFlags(const std::vector<std::string>& words) const {
  constexpr size_t kMostTypos = 2;
  for (const std::string& word : words) {
    if (word == "--") return;
    const std::string flag = word.substr(0, word.find('='));
    const size_t letters = flag.find_first_not_of('-');
    if (letters == 0 || letters == std::string::npos ||
        std::isalpha(static_cast<unsigned char>(flag[letters])) == 0 ||
        app_->get_option_no_throw(flag) != nullptr) {
      continue;
    }
    const std::string typed = flag.substr(letters);
    std::pair<size_t, std::string> nearest = {kMostTypos + 1, ""};
    for (const CLI::Option* option : app_->get_options()) {
      for (const std::string& name : option->get_lnames()) {
        const bool begins_alike = std::min(name.size(), typed.size()) > kMostTypos &&
                                  (absl::StartsWith(name, typed) || absl::StartsWith(typed, name));
        const size_t distance = begins_alike ? 1 : EditDistance(typed, name);
        if (distance < std::max<size_t>(name.size(), 2))
          nearest = std::min(nearest, {distance, name});
      }
    }
    Fail("there is no flag ", Quoted(flag),
         nearest.second.empty() ? ";" : "; did you mean --" + nearest.second + "? Or", " see ",
         app_->get_name(), " --help");
  }
}

void CommandLine::Parse(int argc, const char* const* argv) {
  try {
    app_->parse(argc, argv);
  } catch (const CLI::Success&) {
    throw;
  } catch (const CLI::ParseError& error) {
    RejectUnknownFlags({argv + 1, argv + argc});
    Fail(error.what(), "; see ", app_->get_name(), " --help");
  }
}

int CommandLine::Run(int argc, const char* const* argv, const std::function<int()>& body) {
  // Past a limit on file size, a write then fails like any other, and is cleaned up.
  if (std::signal(SIGXFSZ, SIG_IGN) == SIG_ERR) Note("cannot ignore SIGXFSZ");
  ExitWhenGmpLacksMemory(kExitBadInput);
  const Watch watch([](const Activity& activity) {
    ShowActivity(activity);
    return StopSignal() == 0;
  });
  const absl::StatusOr<int> code = Catching([&] {
    try {
      Parse(argc, argv);
      const int result = body();
      if (!Results().flush()) Fail("standard output cannot be written");
      return result;
    } catch (const CLI::Success& help_or_version) {
      return app_->exit(help_or_version);
    } catch (const Stopped&) {
      if (StopSignal() == 0) Fail("the time limit passed");
      Note("stopped by a signal");
      return ExitCodeAfterSignals();
    }
  });
  if (code.ok()) return *code;
  if (std::find(argv, argv + argc, absl::string_view("--json")) != argv + argc) {
    Results() << FailureJson(code.status()).Text() << "\n";
  }
  return Complain(code.status());
}

int64_t ParseWhole(const std::string& text, int64_t least, int64_t greatest) {
  const absl::StatusOr<Rational> number = Catching([&] { return ParseRational(text); });
  if (!number.ok() || number->get_den() != 1 || *number < least || *number > greatest) {
    Fail("expected a whole number from ", least, " to ", greatest, ", not ", Quoted(text));
  }
  return number->get_num().get_si();
}

int Complain(const absl::Status& status) {
  Note(std::string(status.message()));
  return ExitCodeOf(status);
}

int ComplainOfFile(const absl::Status& status, const std::string& path, size_t files, bool json) {
  const int exit_code = Complain(status);
  // Of several files, each line is a verdict.
  if (json && (files == 1 || status.code() == kRefused)) {
    Results() << FailureJson(status).AddString("file", Printable(path)).Text() << "\n";
  }
  return exit_code;
}

JsonObject FailureJson(const absl::Status& status) {
  return JsonObject()
      .AddString("error", Printable(status.message()))
      .AddNumber("exit_code", ExitCodeOf(status));
}

}  // namespace omegabound
