#include "exchange/containers/container.h"

#include <algorithm>

#include "common/failure.h"
#include "common/io/file_kind.h"
#include "exchange/containers/deflate.h"
#include "exchange/containers/xz.h"
#include "exchange/containers/zip.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

// Those with a signature come first.
const Container& ContainerOf(absl::string_view start) {
  for (const Container* each : {&kNpz, &kNpy, &kMat73, &kMat5, &kOctaveText}) {
    if (each->holds(start)) return *each;
  }
  if (const std::string kind = KnownKind(start); !kind.empty()) Fail(kind);
  for (const Container* each : {&kMat4, &kJson, &kText}) {
    if (each->holds(start)) return *each;
  }
  Fail("is binary data of no kind that we read: JSON, MATLAB, NumPy, Octave's text, text or CSV");
}

int64_t MostUnpackedBytes(const Container& container, int64_t packed_bytes) {
  return std::clamp(packed_bytes * limits::kPackingRatio, limits::kBytesAtAnyRatio,
                    &container == &kNpz ? limits::kArchiveBytes : limits::kUnpackedBytes);
}

// A packed file is unpacked twice, each time by a new call of `unpack`. The first time nothing is
// written: we learn what the file is, how large, and whether it is whole. Only a file that passes
// is then given room in the temporary folder.
NumberList ReadPacked(const std::function<Chunks()>& unpack, int64_t packed_bytes,
                      LengthCheck check) {
  const Chunks next = unpack();
  absl::string_view chunk = next();
  const Container& container = ContainerOf(chunk);
  const int64_t most = MostUnpackedBytes(container, packed_bytes);
  std::string ending;
  for (int64_t size = 0; !chunk.empty(); chunk = next()) {
    size += std::ssize(chunk);
    if (size > most) Fail("unpacks to more than the limit of ", most, " bytes");
    ending.erase(0, ending.size() - std::min(ending.size(), kZipEndingBytes));
    absl::StrAppend(&ending, chunk);
  }
  if (&container == &kNpz) CheckZipEnding(ending);
  return container.read(Input::Spool(unpack(), most).Map(), check);
}

}  // namespace

bool IsArchive(absl::string_view start) { return IsXz(start) || kNpz.holds(start); }

bool IsJsonObject(absl::string_view start) {
  // A MATLAB file may open with any bytes.
  return StartsLikeJson(start) && start.find('{') < start.find('[') && !kMat5.holds(start) &&
         !kMat4.holds(start);
}

NumberList ReadNumberList(Input& input, LengthCheck check) {
  const absl::string_view stored = input.Map();
  const int64_t size = std::ssize(stored);
  if (IsXz(stored)) return ReadPacked([&] { return UnpackXz(stored); }, size, check);
  if (IsGzip(stored)) return ReadPacked([&] { return UnpackGzip(stored); }, size, check);
  input.Rewind();
  if (!input.IsCompressed()) return ContainerOf(input.Next()).read(stored, check);
  const auto unpack_zstd = [&]() -> Chunks {
    input.Rewind();
    return [&] { return input.Next(); };
  };
  return ReadPacked(unpack_zstd, size, check);
}

}  // namespace omegabound::exchange
