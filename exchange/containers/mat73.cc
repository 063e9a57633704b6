// MATLAB 7.3, which is HDF5 behind a header.
//
// The HDF5 library trusts the sizes that a file states, and crashes on some damage. So a child
// process reads the file, within limits on memory and time, and sends back only the numbers.
#include <hdf5.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <csignal>
#include <cstring>
#include <fstream>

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

constexpr size_t kHdf5Offset = 512;
constexpr useconds_t kChildPollMicroseconds = 2000;

// The child's exit code says what it wrote. Singles come back as doubles too.
enum ChildReply : int { kDoubles = 10, kSingles, kMessage };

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

// It closes nothing, since the child ends straight after.
ChildReply ReadInChild(const std::string& path, LengthCheck check, const Descriptor& reply) {
  H5PLset_loading_state(0);
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  const htri_t exists = H5Lexists(file, kVariable, H5P_DEFAULT);
  if (exists == 0) FailWithoutVariable();
  H5L_info_t link;
  if (exists < 0 || H5Lget_info(file, kVariable, &link, H5P_DEFAULT) < 0) Damaged();
  if (link.type != H5L_TYPE_HARD) Fail(kVariable, " is a link, which is not followed");
  const hid_t variable = H5Dopen2(file, kVariable, H5P_DEFAULT);
  const hid_t type = H5Dget_type(variable);
  if (H5Tget_class(type) != H5T_FLOAT) FailAsNotReal();
  const hid_t storage = H5Dget_create_plist(variable);
  if (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL) {
    Fail(kVariable, " is stored in other files, which are not read");
  }
  std::array<hsize_t, H5S_MAX_RANK> extents{};
  const int rank = H5Sget_simple_extent_dims(H5Dget_space(variable), extents.data(), nullptr);
  if (rank < 0) Damaged();
  const uint64_t length = VectorLength({extents.begin(), extents.begin() + rank});
  check(length);
  std::vector<double> values(length);
  if (H5Dread(variable, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0 ||
      reply.Write({reinterpret_cast<const char*>(values.data()), length * sizeof(double)}) != 0) {
    Damaged();
  }
  return H5Tget_size(type) == sizeof(float) ? kSingles : kDoubles;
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
  // HDF5 opens only paths, while our bytes may have come from a pipe.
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
  AppendNumbers(written.Map(), {'f', sizeof(double), std::endian::native == std::endian::big},
                list.values);
  check(list.values.size());
  return list;
}

}  // namespace

const Container kMat73 = {[](absl::string_view start) {
                            return start.size() > kHdf5Offset &&
                                   absl::StartsWith(start.substr(kHdf5Offset), "\x89HDF\r\n");
                          },
                          ReadMat73};

}  // namespace omegabound::exchange
