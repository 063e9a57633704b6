// Reads PTX, the assembly language that nvcc emits, into kernels and their statements. What a
// statement means is the decoder's business.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace omegabound::ptx {

inline constexpr int kMostThreadsInBlock = 1024;

// `%r1` or `7`; a vector, `{%r1, %r2}`; or an address, `[%rd1+8]`.
struct Operand {
  std::vector<std::string> elements;  // Only a vector has more than one.
  bool is_address = false;
  int64_t offset = 0;  // Of an address, in bytes.
};

// `@!%p1 add.s32 %r1, %r2, 7;`
struct Statement {
  int line = 0;
  std::string guard;           // The register that says whether the statement runs, or empty.
  bool guard_negated = false;  // It runs if that register is false.
  std::string opcode;          // With all its suffixes.
  std::vector<Operand> operands;
};

// A parameter, or an array of which each thread has its own.
struct Variable {
  std::string name;
  size_t bytes = 0;
  size_t alignment = 0;
};

struct KernelText {
  std::string name;
  int most_threads = kMostThreadsInBlock;  // In one block.
  std::vector<Variable> parameters;
  std::vector<Variable> locals;
  std::set<std::string> registers;
  std::vector<Statement> statements;
  std::map<std::string, size_t> labels;  // The index of the statement that follows each.
};

// Throws a Fault at whatever it does not know, such as shared memory or a device function.
std::vector<KernelText> Parse(std::string_view text);

// The bits of an integer, or of a float in PTX's hexadecimal forms, 0f... and 0d...
uint64_t ParseNumber(std::string_view word);

// The size of a type such as "f64".
size_t BytesOfType(std::string_view type);

}  // namespace omegabound::ptx
