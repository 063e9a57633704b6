#include "optimizer/files/mat_file.h"

#include <matio.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <memory>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/io/input.h"
#include "common/io/output.h"
#include "common/io/printable.h"
#include "optimizer/files/mat_screen.h"

namespace omegabound {
namespace {

constexpr const char* kVariable = "params";

using Mat = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

// matio opens only paths, while our bytes may come from a pipe or go through an atomic write.
class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("omegabound.mat", MFD_CLOEXEC)) {
    if (descriptor_ < 0) Fail("cannot make a file in memory: ", std::strerror(errno));
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  std::string path() const { return absl::StrCat("/proc/self/fd/", descriptor_); }

 private:
  int descriptor_;
};

// matio reports some damage only to its log, and then returns what it has.
thread_local std::string first_complaint;

void ListenToMatio() {
  first_complaint.clear();
  Mat_LogInitFunc("omegabound", [](int /*level*/, auto* message) {
    if (first_complaint.empty()) first_complaint = Printable(message);
  });
}

}  // namespace

bool IsMatFile(absl::string_view start) { return absl::StartsWith(start, "MATLAB"); }

std::vector<double> ReadMatVector(absl::string_view bytes) {
  const MemoryFile file;
  Append(file.path(), ScreenMatFile(bytes, kVariable));
  ListenToMatio();
  const Mat mat(Mat_Open(file.path().c_str(), MAT_ACC_RDONLY), Mat_Close);
  const Variable variable(mat ? Mat_VarRead(mat.get(), kVariable) : nullptr, Mat_VarFree);
  if (!variable || !first_complaint.empty()) Fail("matio cannot read params: ", first_complaint);
  const auto* values = static_cast<const double*>(variable->data);
  if (values == nullptr) return {};
  return {values, values + variable->nbytes / sizeof(double)};
}

std::string MatFileBytes(std::vector<double> parameters) {
  const MemoryFile file;
  ListenToMatio();
  Mat mat(
      Mat_CreateVer(file.path().c_str(), "MATLAB 5.0 MAT-file, written by omegabound", MAT_FT_MAT5),
      Mat_Close);
  std::array<size_t, 2> dimensions = {parameters.size(), 1};
  const Variable variable(Mat_VarCreate(kVariable, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, dimensions.data(),
                                        parameters.data(), MAT_F_DONT_COPY_DATA),
                          Mat_VarFree);
  if (!mat || !variable || Mat_VarWrite(mat.get(), variable.get(), MAT_COMPRESSION_ZLIB) != 0 ||
      Mat_Close(mat.release()) != 0) {
    Fail("matio cannot write the file: ", first_complaint);
  }
  return Input::Open(file.path()).Raw();
}

}  // namespace omegabound
