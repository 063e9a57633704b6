// How errors travel: thrown where they are found, and turned into a Status at the library's edge.
#pragma once

#include <exception>
#include <functional>
#include <new>
#include <string>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

namespace omegabound {

// A certificate that is invalid, or a claim that does not follow.
inline constexpr absl::StatusCode kRefused = absl::StatusCode::kFailedPrecondition;
// Wrong usage, or a file that cannot be read or written.
inline constexpr absl::StatusCode kBadInput = absl::StatusCode::kInvalidArgument;
// JSON that parses, but is not laid out as its format demands.
inline constexpr absl::StatusCode kMalformed = absl::StatusCode::kDataLoss;

// Receives what the user should know, but that stops nothing.
using Notify = std::function<void(const std::string&)>;

class Failure : public std::exception {
 public:
  Failure(absl::StatusCode code, std::string message) : code_(code), message_(std::move(message)) {}

  const char* what() const noexcept override { return message_.c_str(); }
  absl::StatusCode code() const { return code_; }

 private:
  absl::StatusCode code_;
  std::string message_;
};

// Bad input that stays so, even where a wrong layout would make a certificate invalid.
class PastLimit : public Failure {
 public:
  explicit PastLimit(std::string message) : Failure(kBadInput, std::move(message)) {}
};

template <class... Parts>
[[noreturn]] void Fail(const Parts&... parts) {
  throw Failure(kBadInput, absl::StrCat(parts...));
}

// Runs `action`, and puts `name` in front of whatever it fails with.
template <class Action>
auto InFile(const std::string& name, const Action& action) {
  try {
    return action();
  } catch (const Failure& failure) {
    throw Failure(failure.code(), absl::StrCat(name, ": ", failure.what()));
  }
}

template <class Action>
absl::StatusOr<std::invoke_result_t<Action>> Catching(const Action& action) {
  try {
    return action();
  } catch (const Failure& failure) {
    return absl::Status(failure.code(), failure.what());
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
}

}  // namespace omegabound
