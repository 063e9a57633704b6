// Writes MATLAB 5 files, through matio.
#include <matio.h>

#include <array>
#include <memory>

#include "common/failure.h"
#include "common/io/printable.h"
#include "exchange/containers/container.h"

namespace omegabound::exchange {
namespace {

using Mat = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

// matio gives the cause of a failure only to its log.
thread_local std::string first_complaint;

void ListenToMatio() {
  first_complaint.clear();
  // The type of the message differs between releases of matio.
  Mat_LogInitFunc("omegabound", [](int /*level*/, auto* message) {
    if (first_complaint.empty()) first_complaint = Printable(message);
  });
}

}  // namespace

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
