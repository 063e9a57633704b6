#include "library/evolution/lineage.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

#include "absl/strings/match.h"
#include "common/work/watch.h"

namespace omegabound::library {
namespace {

// A crash leaves the start of a line, or on some file systems zeros.
bool IsCutShort(absl::string_view line) {
  constexpr absl::string_view kLineStart = "{\"id\":";
  line = line.substr(0, line.find('\0'));
  return absl::StartsWith(kLineStart, line.substr(0, kLineStart.size()));
}

}  // namespace

Lineage::Lineage(std::string path)
    : path_(std::move(path)),
      file_(
          open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, DEFFILEMODE)) {
  if (!file_) Fail(path_, ": cannot be read and written: ", std::strerror(errno));
  // Some cluster file systems have no locks; only one that is held stops us.
  if (flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    Fail(path_, ": another evolve is running there");
  }
  const std::string contents = Contents();
  for (absl::string_view rest = contents; !rest.empty();) {
    const absl::string_view line = rest.substr(0, rest.find('\n'));
    const bool ended = line.size() < rest.size();
    const auto child = Catching([&] { return ReadChild(JsonDocument::Parse(line).root()); });
    if (!child.ok() && !ended && IsCutShort(line)) break;
    if (!child.ok()) Fail(path_, ": line ", children_.size() + 1, ": ", child.status().message());
    children_.push_back(*child);
    lacks_line_end_ = !ended;
    rest.remove_prefix(line.size() + (ended ? 1 : 0));
    whole_bytes_ = std::ssize(contents) - std::ssize(rest);
  }
}

std::string Lineage::Contents() const {
  struct stat status {};
  if (fstat(file_.number(), &status) != 0 || !S_ISREG(status.st_mode))
    Fail(path_, ": is not a file");
  std::string contents(status.st_size, '\0');
  for (int64_t done = 0; done < status.st_size;) {
    const ssize_t count = pread(file_.number(), &contents[done], contents.size() - done, done);
    if (count <= 0) Fail(path_, ": cannot be read: ", std::strerror(count < 0 ? errno : EIO));
    done += count;
  }
  return contents;
}

void Lineage::Append(const Child& child) {
  const std::string line = absl::StrCat(lacks_line_end_ ? "\n" : "", ChildText(child), "\n");
  int error = ftruncate(file_.number(), whole_bytes_) == 0 ? file_.Write(line) : errno;
  if (error == 0 && fsync(file_.number()) != 0) error = errno;
  if (error != 0) Fail(path_, ": cannot be written: ", std::strerror(error));
  whole_bytes_ += std::ssize(line);
  lacks_line_end_ = false;
}

}  // namespace omegabound::library
