#include "common/io/descriptor.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>

#include "common/failure.h"
#include "common/work/watch.h"

namespace omegabound {
namespace {

constexpr int kPollMilliseconds = 25;
constexpr Activity kWaitingForPipe = {"waiting for a pipe", 0, 0, true};

}  // namespace

int Descriptor::Close() {
  return number_ >= 0 && close(std::exchange(number_, -1)) != 0 ? errno : 0;
}

int Descriptor::Write(absl::string_view bytes) const {
  struct stat status {};
  const bool is_file = fstat(number_, &status) == 0 && S_ISREG(status.st_mode);
  while (!bytes.empty()) {
    // A pipe that is ready takes PIPE_BUF bytes without blocking.
    if (!is_file) Await(POLLOUT);
    const ssize_t count =
        write(number_, bytes.data(), std::min<size_t>(bytes.size(), is_file ? INT_MAX : PIPE_BUF));
    if (count >= 0) bytes.remove_prefix(count);
    if (count < 0 && errno != EINTR && errno != EAGAIN) return errno;
  }
  return 0;
}

void Descriptor::Await(int events) const {
  pollfd request = {number_, static_cast<int16_t>(events), 0};
  for (;; Heartbeat(kWaitingForPipe)) {
    const int ready = poll(&request, 1, kPollMilliseconds);
    if (ready > 0) return;
    if (ready < 0 && errno != EINTR && errno != EAGAIN) {
      Fail("cannot wait for a pipe: ", std::strerror(errno));
    }
  }
}

TemporaryFile::TemporaryFile() {
  const char* folder = std::getenv("TMPDIR");
  for (const char* choice : {folder == nullptr ? "/tmp" : folder, "/tmp"}) {
    path = absl::StrCat(choice, "/omegabound-XXXXXX");
    descriptor = Descriptor(mkostemp(path.data(), O_CLOEXEC));
    if (descriptor) return;
  }
  Fail("cannot make a temporary file: ", std::strerror(errno));
}

TemporaryFile::~TemporaryFile() { unlink(path.c_str()); }

void WaitForPeer(const char* activity) {
  poll(nullptr, 0, kPollMilliseconds);  // A signal may cut it short, which does no harm.
  Heartbeat({activity, 0, 0, true});
}

}  // namespace omegabound
