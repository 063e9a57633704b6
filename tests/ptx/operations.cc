#include "tests/ptx/operations.h"

namespace omegabound::ptx {
namespace {

std::string Opcode(std::string_view name, std::string_view type) {
  return std::string(name).append(".").append(type);
}

}  // namespace

void OperationTable::Insert(std::string_view name, std::string_view type, Operation operation) {
  operations_[Opcode(name, type)] = operation;
}

void OperationTable::Alias(std::string_view name, std::string_view type,
                           std::string_view known_name) {
  Insert(name, type, operations_.at(Opcode(known_name, type)));
}

const Operation* OperationTable::Find(const std::string& opcode) const {
  const auto found = operations_.find(opcode);
  return found == operations_.end() ? nullptr : &found->second;
}

const OperationTable& AllOperations() {
  static const OperationTable all = [] {
    OperationTable table;
    DefineIntegerOperations(table);
    DefineFloatOperations(table);
    DefineConversions(table);
    return table;
  }();
  return all;
}

}  // namespace omegabound::ptx
