#include "tests/ptx/decoder.h"

#include <cctype>
#include <unordered_map>
#include <utility>

#include "tests/ptx/accesses.h"
#include "tests/ptx/fault.h"
#include "tests/ptx/operations.h"

namespace omegabound::ptx {
namespace {

// The handler of branches, barriers and exits, which the scheduler carries out.
const Instruction* HandBack(const Instruction* at, Bits* /*registers*/, Thread& /*thread*/) {
  return at;
}

bool RemovePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

const std::string& Scalar(const Operand& operand) {
  if (operand.is_address || operand.elements.size() != 1) throw Fault("expected a plain operand");
  return operand.elements[0];
}

void ExpectOperands(const Statement& statement, size_t count) {
  if (statement.operands.size() != count) throw Fault("the wrong number of operands");
}

// What the opcode of a load or a store says, as in ld.global.nc.v2.f64.
struct AccessForm {
  bool is_load = false;
  Space space = Space::kGeneric;
  size_t elements = 1;
  std::string_view type;
};

AccessForm FormOfAccess(std::string_view opcode) {
  AccessForm form;
  form.is_load = opcode.starts_with("ld.");
  opcode.remove_prefix(opcode.find('.') + 1);
  if (RemovePrefix(opcode, "global.")) {
    form.space = Space::kGlobal;
    RemovePrefix(opcode, "nc.");  // It only chooses a cache.
  } else if (RemovePrefix(opcode, "local.")) {
    form.space = Space::kLocal;
  } else if (RemovePrefix(opcode, "param.")) {
    form.space = Space::kParameter;
  }
  if (RemovePrefix(opcode, "v2.")) {
    form.elements = 2;
  } else if (RemovePrefix(opcode, "v4.")) {
    form.elements = 4;
  }
  if (opcode.find('.') != std::string_view::npos) throw Fault("unknown instruction");
  form.type = opcode;
  return form;
}

class Decoder {
 public:
  explicit Decoder(const KernelText& text) : text_(text) {}

  Kernel Run() && {
    kernel_.name = text_.name;
    kernel_.most_threads = text_.most_threads;
    DefineSpecialRegisters();
    for (const Variable& parameter : text_.parameters) {
      kernel_.parameters.push_back(Place(parameter, kParameterWindow, kernel_.parameter_bytes));
    }
    for (const Variable& local : text_.locals) Place(local, kLocalWindow, kernel_.local_bytes);
    ForEachStatement([&](const Statement& statement) { DefineNumbers(statement); });
    kernel_.register_count = kernel_.special_and_constants.size();

    std::vector<size_t> starts;  // The first instruction of each statement.
    ForEachStatement([&](const Statement& statement) {
      starts.push_back(kernel_.instructions.size());
      DecodeGuarded(statement);
    });
    starts.push_back(kernel_.instructions.size());
    EmitFlow(Flow::kExit);  // For a thread that runs off the end.
    for (const auto& [branch, statement] : branches_) Aim(branch, starts[statement]);
    return std::move(kernel_);
  }

 private:
  template <class Visit>
  void ForEachStatement(const Visit& visit) {
    for (const Statement& statement : text_.statements) {
      line_ = statement.line;
      try {
        visit(statement);
      } catch (const Fault& fault) {
        throw Fault("cannot run " + statement.opcode + ": " + fault.what() + ", at PTX line " +
                    std::to_string(line_));
      }
    }
  }

  void DefineSpecialRegisters() {
    registers_ = {{"%tid.x", kThreadIndex},
                  {"%ntid.x", kThreadCount},
                  {"%ctaid.x", kBlockIndex},
                  {"%nctaid.x", kBlockCount}};
    kernel_.special_and_constants.resize(registers_.size());
  }

  void DefineConstant(const std::string& word, Bits value) {
    const auto index = static_cast<uint32_t>(kernel_.special_and_constants.size());
    if (registers_.emplace(word, index).second) kernel_.special_and_constants.push_back(value);
  }

  // A variable's name is a constant: its address.
  Placement Place(const Variable& variable, uint64_t window, size_t& used) {
    const size_t offset = (used + variable.alignment - 1) / variable.alignment * variable.alignment;
    used = offset + variable.bytes;
    DefineConstant(variable.name, StartOfWindow(window) + offset);
    return {offset, variable.bytes};
  }

  void DefineNumbers(const Statement& statement) {
    for (const Operand& operand : statement.operands) {
      for (const std::string& word : operand.elements) {
        if (word[0] == '-' || std::isdigit(static_cast<unsigned char>(word[0])) != 0) {
          DefineConstant(word, ParseNumber(word));
        }
      }
    }
  }

  // Registers are numbered as they appear, so that those used together lie together in the cache.
  uint32_t Source(const std::string& word) {
    if (word == "%temp") throw Fault("%temp is used for more than an unwanted half");
    if (const auto found = registers_.find(word); found != registers_.end()) return found->second;
    if (!text_.registers.contains(word) && word != kDiscard) throw Fault("unknown operand " + word);
    return registers_[word] = static_cast<uint32_t>(kernel_.register_count++);
  }

  uint32_t Result(const std::string& word) {
    const uint32_t index = Source(word);
    if (index < kernel_.special_and_constants.size()) throw Fault(word + " cannot be written");
    return index;
  }

  Instruction& Emit(Handler handler) {
    kernel_.instructions.push_back({.handler = handler, .line = line_});
    return kernel_.instructions.back();
  }

  Instruction& EmitFlow(Flow flow) {
    Instruction& instruction = Emit(HandBack);
    instruction.flow = flow;
    return instruction;
  }

  void EmitBranchOn(const std::string& predicate, bool value) {
    EmitFlow(value ? Flow::kBranchIf : Flow::kBranchUnless).sources[0] = Source(predicate);
  }

  void Aim(size_t branch, size_t target) {
    kernel_.instructions[branch].offset = static_cast<int>(target) - static_cast<int>(branch);
  }

  void DecodeGuarded(const Statement& statement) {
    if (statement.opcode == "bra" || statement.opcode == "bra.uni") return DecodeBranch(statement);
    if (statement.guard.empty()) return DecodeUnguarded(statement);
    const size_t branch = kernel_.instructions.size();
    EmitBranchOn(statement.guard, statement.guard_negated);
    DecodeUnguarded(statement);
    Aim(branch, kernel_.instructions.size());
  }

  void DecodeBranch(const Statement& statement) {
    ExpectOperands(statement, 1);
    const auto label = text_.labels.find(Scalar(statement.operands[0]));
    if (label == text_.labels.end()) throw Fault("unknown label");
    branches_.emplace_back(kernel_.instructions.size(), label->second);
    if (statement.guard.empty()) {
      EmitFlow(Flow::kBranch);
    } else {
      EmitBranchOn(statement.guard, !statement.guard_negated);
    }
  }

  void DecodeUnguarded(const Statement& statement) {
    const std::string& opcode = statement.opcode;
    if (opcode == "ret" || opcode == "exit") {
      EmitFlow(Flow::kExit);
    } else if (opcode == "bar.sync") {
      ExpectOperands(statement, 1);  // A second would let only some of the threads wait.
      kernel_.has_barrier = true;
      EmitFlow(Flow::kBarrier);
    } else if (opcode.starts_with("ld.") || opcode.starts_with("st.")) {
      DecodeAccess(statement);
    } else if (opcode == "mov.b32" || opcode == "mov.b64") {
      DecodeMove(statement);
    } else {
      DecodeOperation(statement);
    }
  }

  void DecodeAccess(const Statement& statement) {
    const AccessForm form = FormOfAccess(statement.opcode);
    ExpectOperands(statement, 2);
    const Operand& address = statement.operands[form.is_load ? 1 : 0];
    const std::vector<std::string>& values = statement.operands[form.is_load ? 0 : 1].elements;
    if (!address.is_address || values.size() != form.elements) throw Fault("the wrong operands");
    const size_t bytes = BytesOfType(form.type);
    for (size_t i = 0; i < values.size(); ++i) {
      Instruction& access = Emit(form.is_load ? LoadHandler(form.space, form.type)
                                              : StoreHandler(form.space, form.type));
      access.sources[0] = Source(address.elements[0]);
      const int64_t offset = address.offset + static_cast<int64_t>(i * bytes);
      if (!std::in_range<int32_t>(offset)) throw Fault("the offset is too large");
      access.offset = static_cast<int32_t>(offset);
      // A vector must be aligned as a whole.
      access.alignment = static_cast<uint8_t>(i == 0 ? bytes * values.size() : bytes);
      if (!form.is_load) {
        access.sources[1] = Source(values[i]);
        continue;
      }
      access.result = Result(values[i]);
      if (access.result == access.sources[0] && i + 1 < values.size()) {
        throw Fault("a vector overwrites its own address");
      }
    }
  }

  // nvcc unpacks a half that it does not want into %temp, and never reads that.
  static bool IsWanted(const std::string& half) { return half != kDiscard && half != "%temp"; }

  // Which may join two halves, or take them apart.
  void DecodeMove(const Statement& statement) {
    ExpectOperands(statement, 2);
    const Operand& to = statement.operands[0];
    const Operand& from = statement.operands[1];
    const std::string type = statement.opcode.substr(statement.opcode.find('.'));
    if (from.elements.size() == 2) return EmitOperation(" pack" + type, Scalar(to), from.elements);
    if (to.elements.size() != 2) return DecodeOperation(statement);
    if (IsWanted(to.elements[0])) EmitOperation(" low" + type, to.elements[0], {Scalar(from)});
    if (IsWanted(to.elements[1])) EmitOperation(" high" + type, to.elements[1], {Scalar(from)});
  }

  void DecodeOperation(const Statement& statement) {
    if (AllOperations().Find(statement.opcode) == nullptr) throw Fault("unknown instruction");
    if (statement.operands.empty()) throw Fault("the wrong number of operands");
    std::vector<std::string> sources;
    for (size_t i = 1; i < statement.operands.size(); ++i) {
      sources.push_back(Scalar(statement.operands[i]));
    }
    EmitOperation(statement.opcode, Scalar(statement.operands[0]), sources);
  }

  void EmitOperation(const std::string& opcode, const std::string& result,
                     const std::vector<std::string>& sources) {
    const Operation& operation = *AllOperations().Find(opcode);
    if (sources.size() != operation.source_count) throw Fault("the wrong number of operands");
    Instruction& instruction = Emit(operation.handler);
    for (size_t i = 0; i < sources.size(); ++i) instruction.sources[i] = Source(sources[i]);
    instruction.result = Result(result);
  }

  // PTX's name for a result that nobody wants.
  static constexpr std::string_view kDiscard = "_";

  const KernelText& text_;
  Kernel kernel_;
  int line_ = 0;
  std::unordered_map<std::string, uint32_t> registers_;  // Constants too, by their spelling.
  std::vector<std::pair<size_t, size_t>> branches_;  // An instruction, and its target statement.
};

}  // namespace

Kernel Decode(const KernelText& text) { return Decoder(text).Run(); }

}  // namespace omegabound::ptx
