// Runs code that may crash, hang or fill the memory, in a process of its own.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace omegabound::exchange {

// What `work` returns; or nothing, if it crashed or passed a limit. If it throws a Failure, so does
// this. `time` passes whether the child computes or is blocked, but not while we are suspended.
std::optional<std::string> RunInChild(const std::function<std::string()>& work,
                                      int64_t memory_bytes, std::chrono::milliseconds time);

}  // namespace omegabound::exchange
