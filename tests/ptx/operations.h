// An *operation* is an instruction that computes one register from others.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "tests/ptx/instruction.h"

namespace omegabound::ptx {

struct Operation {
  Handler handler;
  size_t source_count;
};

class OperationTable {
 public:
  // Defines "name.type" as a lambda without captures, whose parameters' types say how to read the
  // sources.
  template <class Lambda>
  void Define(std::string_view name, std::string_view type, Lambda /*lambda*/) {
    Insert(name, type, OperationOf(&Lambda::operator()));
  }

  // Gives an operation a second name.
  void Alias(std::string_view name, std::string_view type, std::string_view known_name);

  // Null if there is none.
  const Operation* Find(const std::string& opcode) const;

 private:
  template <class Lambda, class... Sources, size_t... kIndices>
  static Bits Apply(const Instruction* at, const Bits* registers,
                    std::index_sequence<kIndices...>) {
    return ToBits(Lambda()(FromBits<Sources>(registers[at->sources[kIndices]])...));
  }

  template <class Lambda, class... Sources>
  static const Instruction* Compute(const Instruction* at, Bits* registers, Thread& thread) {
    registers[at->result] =
        Apply<Lambda, Sources...>(at, registers, std::index_sequence_for<Sources...>());
    return RunNext(at, registers, thread);
  }

  template <class Lambda, class Result, class... Sources>
  static Operation OperationOf(Result (Lambda::*)(Sources...) const) {
    return {Compute<Lambda, Sources...>, sizeof...(Sources)};
  }

  void Insert(std::string_view name, std::string_view type, Operation operation);

  std::unordered_map<std::string, Operation> operations_;
};

// Each follows the chapter "Instruction Set" of NVIDIA's "Parallel Thread Execution ISA".
void DefineIntegerOperations(OperationTable& table);
void DefineFloatOperations(OperationTable& table);
void DefineConversions(OperationTable& table);

const OperationTable& AllOperations();

}  // namespace omegabound::ptx
