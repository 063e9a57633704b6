#include "exchange/containers/child_process.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "common/failure.h"
#include "common/io/input.h"
#include "common/io/printable.h"
#include "common/work/watch.h"

namespace omegabound::exchange {
namespace {

constexpr std::chrono::milliseconds kChildPollTime{2};

// The child's exit code is lost if the program that calls us ignores SIGCHLD, or collects its
// children itself. So the reply, a temporary file, tells all: one of these two letters, the size
// of the rest, a newline, and the rest.
constexpr char kResultLetter = 'R';
constexpr char kFailureLetter = 'F';

[[noreturn]] void ReplyAndExit(const Descriptor& reply, char letter, absl::string_view bytes) {
  const bool written = reply.Write(absl::StrCat(std::string(1, letter), bytes.size(), "\n")) == 0 &&
                       reply.Write(bytes) == 0;
  _exit(written ? EXIT_SUCCESS : EXIT_FAILURE);
}

std::optional<std::string> ResultIn(absl::string_view reply) {
  const size_t newline = reply.find('\n');
  size_t size = 0;
  if (newline == absl::string_view::npos || newline == 0 ||
      !absl::SimpleAtoi(reply.substr(1, newline - 1), &size) ||
      size != reply.size() - newline - 1) {
    return std::nullopt;
  }
  if (reply.front() == kFailureLetter) Fail(Printable(reply.substr(newline + 1)));
  return std::string(reply.substr(newline + 1));
}

void LimitChild(int64_t memory_bytes, std::chrono::milliseconds time) {
  const auto lower = [](auto resource, rlim_t most) {
    rlimit limit = {};
    const bool known = getrlimit(resource, &limit) == 0;
    limit.rlim_cur = limit.rlim_max = std::min(limit.rlim_cur, most);
    if (!known || setrlimit(resource, &limit) != 0) {
      Fail("cannot limit the process that reads it: ", std::strerror(errno));
    }
  };
  lower(RLIMIT_CORE, 0);
  // The parent keeps the time. This ends a busy child whose parent was killed.
  lower(RLIMIT_CPU, std::chrono::ceil<std::chrono::seconds>(time).count());
  if (rlim_t pages = 0; std::ifstream("/proc/self/statm") >> pages) {
    lower(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + memory_bytes);
  }
  // A crash is to be silent, whatever handlers the parent has.
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) {
    if (std::signal(number, SIG_DFL) == SIG_ERR) _exit(EXIT_FAILURE);
  }
  close(STDERR_FILENO);  // Fails only if it is closed already.
}

// waitpid fails, with ECHILD, once a child has ended that is not ours to collect.
bool IsRunning(pid_t child) { return waitpid(child, nullptr, WNOHANG) == 0; }

// Returns, or throws, only when the child is gone.
void AwaitChild(pid_t child, std::chrono::milliseconds time) {
  const absl::Cleanup end_child = [child] {
    if (!IsRunning(child) || kill(child, SIGKILL) != 0) return;
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
  };
  for (; time.count() > 0 && IsRunning(child); time -= kChildPollTime) {
    Heartbeat({"reading"});
    std::this_thread::sleep_for(kChildPollTime);
  }
}

}  // namespace

std::optional<std::string> RunInChild(const std::function<std::string()>& work,
                                      int64_t memory_bytes, std::chrono::milliseconds time) {
  const TemporaryFile reply;
  const pid_t child = fork();
  if (child < 0) Fail("cannot start the process that reads it: ", std::strerror(errno));
  if (child == 0) {
    try {
      LimitChild(memory_bytes, time);
      ReplyAndExit(reply.descriptor, kResultLetter, work());
    } catch (const Failure& failure) {
      ReplyAndExit(reply.descriptor, kFailureLetter, failure.what());
    } catch (...) {
      _exit(EXIT_FAILURE);
    }
  }
  AwaitChild(child, time);
  return ResultIn(Input::Open(reply.path).Map());
}

}  // namespace omegabound::exchange
