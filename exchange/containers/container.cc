#include "exchange/containers/container.h"

#include "common/failure.h"
#include "common/io/file_kind.h"
#include "exchange/containers/xz.h"

namespace omegabound::exchange {
namespace {

// Those with a signature come first.
const Container& ContainerOf(absl::string_view start) {
  for (const Container* each : {&kNpz, &kNpy, &kMat73, &kMat5, &kOctaveText}) {
    if (each->holds(start)) return *each;
  }
  if (const std::string kind = KnownKind(start); !kind.empty()) Fail(kind);
  for (const Container* each : {&kMat4, &kText}) {
    if (each->holds(start)) return *each;
  }
  if (StartsLikeJson(start)) Fail("is JSON compressed with xz; unpack it with unxz");
  Fail("is binary data of no kind that we read: JSON, MATLAB, NumPy, Octave's text, text or CSV");
}

}  // namespace

void FailWithoutVariable() {
  Fail("has no variable `", kVariable, "`; expected one vector of real numbers by that name");
}

void FailAsNotReal() { Fail(kVariable, " is not a row or a column of real numbers"); }

bool IsArchive(absl::string_view start) { return IsXz(start) || kNpz.holds(start); }

NumberList ReadNumberList(Input& input, LengthCheck check) {
  input.Rewind();
  const absl::string_view start = input.Next();
  if (IsXz(start) && !input.IsCompressed()) {
    const absl::string_view packed = input.Map();
    const std::string inner_start = XzStart(packed);
    const Container& container = ContainerOf(inner_start);
    return container.read(UnpackXz(packed, IsArchive(inner_start)).Map(), check);
  }
  const Container& container = ContainerOf(start);
  if (!input.IsCompressed()) return container.read(input.Map(), check);
  // First to no file at all, so that a bomb does not fill the disk.
  while (!input.Next().empty()) {
  }
  input.Rewind();
  return container.read(Input::Spool([&] { return input.Next(); }, limits::kUnpackedBytes).Map(),
                        check);
}

}  // namespace omegabound::exchange
