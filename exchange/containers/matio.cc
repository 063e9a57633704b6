// What matio does for us: it reads MATLAB 7.3, which is HDF5, and writes MATLAB 5.
//
// matio and HDF5 trust the sizes that a file states, and crash on some damage. So the reading is
// done by a child process, within limits on memory and time, which sends back only the numbers.
#include <fcntl.h>
#include <matio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <memory>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/io/printable.h"
#include "common/watch.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/container.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

using Mat = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

constexpr size_t kHdf5Offset = 512;
constexpr useconds_t kChildPollMicroseconds = 2000;

// The child's exit code says what it wrote.
enum ChildReply : int { kDoubles = 10, kSingles, kMessage };

// matio reports some damage only to its log, and then returns what it has.
thread_local std::string first_complaint;

void ListenToMatio() {
  first_complaint.clear();
  // The type of the message differs between releases of matio.
  Mat_LogInitFunc("omegabound", [](int /*level*/, auto* message) {
    if (first_complaint.empty()) first_complaint = Printable(message);
  });
}

void LimitChild() {
  const auto limit = [](auto resource, rlim_t most) {
    const rlimit both = {most, most};
    setrlimit(resource, &both);  // Fails only if a lower limit holds already.
  };
  limit(RLIMIT_CORE, 0);
  limit(RLIMIT_CPU, limits::kHdf5Seconds);
  if (rlim_t pages = 0; std::ifstream("/proc/self/statm") >> pages) {
    limit(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + limits::kHdf5MemoryBytes);
  }
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) std::signal(number, SIG_DFL);
  close(STDERR_FILENO);
}

ChildReply ReadInChild(const std::string& path, LengthCheck check, const Descriptor& reply) {
  ListenToMatio();
  const Mat mat(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  if (!mat) Damaged();
  const Variable variable(Mat_VarReadInfo(mat.get(), kVariable), Mat_VarFree);
  if (!variable && first_complaint.empty()) FailWithoutVariable();
  if (!variable) Damaged();
  const bool single = variable->class_type == MAT_C_SINGLE;
  if ((!single && variable->class_type != MAT_C_DOUBLE) || variable->isComplex != 0)
    FailAsNotReal();
  const uint64_t length = VectorLength({variable->dims, variable->dims + variable->rank});
  check(length);
  if (Mat_VarReadDataAll(mat.get(), variable.get()) != 0 || !first_complaint.empty() ||
      variable->nbytes != length * (single ? sizeof(float) : sizeof(double)) ||
      reply.Write({static_cast<const char*>(variable->data), variable->nbytes}) != 0) {
    Damaged();
  }
  return single ? kSingles : kDoubles;
}

// Its exit code, or -1.
int AwaitChild(pid_t child) {
  absl::Cleanup end_child = [child] {
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
  };
  int status = 0;
  for (; waitpid(child, &status, WNOHANG) == 0; usleep(kChildPollMicroseconds)) {
    Heartbeat({"reading"});
  }
  std::move(end_child).Cancel();
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

NumberList ReadMat73(absl::string_view file, LengthCheck check) {
  // matio opens only paths, while our bytes may have come from a pipe.
  const TemporaryFile copy;
  const TemporaryFile reply;
  if (const int error = copy.descriptor.Write(file); error != 0) {
    Fail("cannot be copied to a temporary file: ", std::strerror(error));
  }
  const pid_t child = fork();
  if (child < 0) Fail("cannot start the process that reads it: ", std::strerror(errno));
  if (child == 0) {
    try {
      LimitChild();
      _exit(ReadInChild(copy.path, check, reply.descriptor));
    } catch (const Failure& failure) {
      _exit(reply.descriptor.Write(failure.what()) == 0 ? kMessage : EXIT_FAILURE);
    } catch (...) {
      _exit(EXIT_FAILURE);
    }
  }
  const int code = AwaitChild(child);
  Input written = Input::Open(reply.path);
  if (code == kMessage) Fail(Printable(written.Map()));
  if (code != kDoubles && code != kSingles) {
    Fail("is a MATLAB 7.3 file that is damaged, or that needs more than the limits of ",
         limits::kHdf5MemoryBytes, " bytes and ", limits::kHdf5Seconds, " s to read");
  }
  NumberList list = {{}, code == kSingles};
  const size_t width = code == kSingles ? sizeof(float) : sizeof(double);
  AppendNumbers(written.Map(), {'f', width, std::endian::native == std::endian::big}, list.values);
  check(list.values.size());
  return list;
}

}  // namespace

const Container kMat73 = {[](absl::string_view start) {
                            return start.size() > kHdf5Offset &&
                                   absl::StartsWith(start.substr(kHdf5Offset), "\x89HDF\r\n");
                          },
                          ReadMat73};

std::string MatBytes(std::vector<double> values) {
  const TemporaryFile file;
  ListenToMatio();
  const std::string header = absl::StrCat("MATLAB 5.0 MAT-file, ", kOurMark);
  Mat mat(Mat_CreateVer(file.path.c_str(), header.c_str(), MAT_FT_MAT5), Mat_Close);
  std::array<size_t, 2> dimensions = {values.size(), 1};
  const Variable variable(Mat_VarCreate(kVariable, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, dimensions.data(),
                                        values.data(), MAT_F_DONT_COPY_DATA),
                          Mat_VarFree);
  if (!mat || !variable || Mat_VarWrite(mat.get(), variable.get(), MAT_COMPRESSION_ZLIB) != 0 ||
      Mat_Close(mat.release()) != 0) {
    Fail("matio cannot write the file: ", first_complaint);
  }
  std::string bytes = Input::Open(file.path).Raw();
  // matio does not notice a full disk.
  InFile("the temporary file that matio wrote", [&] { kMat5.read(bytes, [](uint64_t) {}); });
  return bytes;
}

}  // namespace omegabound::exchange
