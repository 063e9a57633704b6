#include "tests/ptx/parser.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <utility>

#include "tests/ptx/fault.h"

namespace omegabound::ptx {
namespace {

// Cuts text into tokens: words, and single marks of punctuation.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : rest_(text) { Advance(); }

  bool AtEnd() const { return next_.empty(); }
  int line() const { return line_; }  // Of the token that was taken last.

  std::string Take() {
    if (AtEnd()) throw Fault("the text ends too soon");
    std::string token(next_);
    line_ = next_line_;
    Advance();
    return token;
  }

  bool TakeIf(std::string_view token) {
    if (next_ != token) return false;
    Take();
    return true;
  }

  void Expect(const std::string& token) {
    const std::string found = Take();
    if (found != token) throw Fault("expected " + token + " but found " + found);
  }

 private:
  static bool IsInWord(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("_$%.-\"").find(c) != std::string_view::npos;
  }

  void SkipSpaceAndComments() {
    while (!rest_.empty()) {
      if (rest_.starts_with("//")) {
        rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
      } else if (std::isspace(static_cast<unsigned char>(rest_.front())) != 0) {
        if (rest_.front() == '\n') ++next_line_;
        rest_.remove_prefix(1);
      } else {
        return;
      }
    }
  }

  void Advance() {
    SkipSpaceAndComments();
    const size_t word = std::find_if_not(rest_.begin(), rest_.end(), IsInWord) - rest_.begin();
    next_ = rest_.substr(0, std::max<size_t>(word, 1));
    rest_.remove_prefix(next_.size());
  }

  std::string_view rest_;
  std::string_view next_;
  int next_line_ = 1;
  int line_ = 1;
};

// What follows .param or .local: `.align 8 .b8 name[24]`, or `.u64 name`.
Variable ParseVariable(Tokens& tokens) {
  Variable variable;
  if (tokens.TakeIf(".align")) variable.alignment = ParseNumber(tokens.Take());
  variable.bytes = BytesOfType(tokens.Take().substr(1));
  variable.alignment = std::max(variable.alignment, variable.bytes);
  variable.name = tokens.Take();
  if (tokens.TakeIf("[")) {
    variable.bytes *= ParseNumber(tokens.Take());
    tokens.Expect("]");
  }
  return variable;
}

// What follows .reg: `.b32 %low, %high;`, or `.b32 %r<3>;` for %r0, %r1 and %r2.
void ParseRegisters(Tokens& tokens, std::set<std::string>& registers) {
  tokens.Take();  // The type, which every instruction repeats.
  do {
    const std::string name = tokens.Take();
    if (tokens.TakeIf("<")) {
      const uint64_t count = ParseNumber(tokens.Take());
      for (uint64_t i = 0; i < count; ++i) registers.insert(name + std::to_string(i));
      tokens.Expect(">");
    } else {
      registers.insert(name);
    }
  } while (tokens.TakeIf(","));
  tokens.Expect(";");
}

Operand ParseOperand(Tokens& tokens) {
  Operand operand;
  if (tokens.TakeIf("[")) {
    operand.is_address = true;
    operand.elements.push_back(tokens.Take());
    if (tokens.TakeIf("+")) operand.offset = static_cast<int64_t>(ParseNumber(tokens.Take()));
    tokens.Expect("]");
  } else if (tokens.TakeIf("{")) {
    do {
      operand.elements.push_back(tokens.Take());
    } while (tokens.TakeIf(","));
    tokens.Expect("}");
  } else {
    operand.elements.push_back(tokens.Take());
  }
  return operand;
}

void ParseLabelOrStatement(Tokens& tokens, KernelText& kernel) {
  Statement statement;
  if (tokens.TakeIf("@")) {
    statement.guard_negated = tokens.TakeIf("!");
    statement.guard = tokens.Take();
  }
  const std::string word = tokens.Take();
  if (word.starts_with('.')) throw Fault("unknown directive " + word);
  if (tokens.TakeIf(":")) {
    const bool is_new = kernel.labels.emplace(word, kernel.statements.size()).second;
    if (!is_new) throw Fault("a second label " + word);
    return;
  }
  statement.opcode = word;
  statement.line = tokens.line();
  if (!tokens.TakeIf(";")) {
    do {
      statement.operands.push_back(ParseOperand(tokens));
    } while (tokens.TakeIf(","));
    tokens.Expect(";");
  }
  kernel.statements.push_back(std::move(statement));
}

// From after the opening brace. nvcc uses inner braces only around short-lived registers, so a
// name can stand for one register in the whole kernel.
void ParseBody(Tokens& tokens, KernelText& kernel) {
  for (int depth = 1; depth > 0;) {
    if (tokens.TakeIf("{")) {
      ++depth;
    } else if (tokens.TakeIf("}")) {
      --depth;
    } else if (tokens.TakeIf(".reg")) {
      ParseRegisters(tokens, kernel.registers);
    } else if (tokens.TakeIf(".local")) {
      kernel.locals.push_back(ParseVariable(tokens));
      tokens.Expect(";");
    } else if (tokens.TakeIf(".pragma")) {  // Advice to the assembler, which changes no result.
      while (!tokens.TakeIf(";")) tokens.Take();
    } else {
      ParseLabelOrStatement(tokens, kernel);
    }
  }
}

// What follows .entry.
KernelText ParseKernel(Tokens& tokens) {
  KernelText kernel;
  kernel.name = tokens.Take();
  tokens.Expect("(");
  while (tokens.TakeIf(".param")) {
    kernel.parameters.push_back(ParseVariable(tokens));
    if (!tokens.TakeIf(",")) break;
  }
  tokens.Expect(")");
  if (tokens.TakeIf(".maxntid")) {
    kernel.most_threads = 1;
    do {
      kernel.most_threads *= static_cast<int>(ParseNumber(tokens.Take()));
    } while (tokens.TakeIf(","));
  }
  if (tokens.TakeIf(".minnctapersm")) tokens.Take();  // More advice to the assembler.
  tokens.Expect("{");
  ParseBody(tokens, kernel);
  return kernel;
}

}  // namespace

std::vector<KernelText> Parse(std::string_view text) {
  Tokens tokens(text);
  std::vector<KernelText> kernels;
  try {
    while (!tokens.AtEnd()) {
      const std::string directive = tokens.Take();
      if (directive == ".entry") {
        kernels.push_back(ParseKernel(tokens));
      } else if (directive == ".version" || directive == ".target") {
        tokens.Take();
      } else if (directive == ".address_size") {
        tokens.Expect("64");
      } else if (directive != ".visible" && directive != ".weak") {  // These are for the linker.
        throw Fault("unknown directive " + directive);
      }
    }
  } catch (const Fault& fault) {
    throw Fault(fault.what() + (", at PTX line " + std::to_string(tokens.line())));
  }
  return kernels;
}

uint64_t ParseNumber(std::string_view word) {
  std::string_view digits = word;
  const bool negative = digits.starts_with('-');
  if (negative) digits.remove_prefix(1);
  if (digits.ends_with('U')) digits.remove_suffix(1);
  int base = digits.starts_with('0') ? 8 : 10;
  if (digits.starts_with("0x") || digits.starts_with("0f") || digits.starts_with("0d")) {
    base = 16;
    digits.remove_prefix(2);
  }
  uint64_t value = 0;
  const char* const last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, value, base);
  if (error != std::errc() || end != last) throw Fault("unknown operand " + std::string(word));
  return negative ? -value : value;
}

size_t BytesOfType(std::string_view type) {
  if (type == "b8" || type == "u8" || type == "s8") return 1;
  if (type == "b16" || type == "u16" || type == "s16") return 2;
  if (type == "b32" || type == "u32" || type == "s32" || type == "f32") return 4;
  if (type == "b64" || type == "u64" || type == "s64" || type == "f64") return 8;
  throw Fault("unknown type " + std::string(type));
}

}  // namespace omegabound::ptx
