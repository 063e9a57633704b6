// The file with a line for each child, which is also the folder's lock.
#pragma once

#include <string>
#include <vector>

#include "common/io/descriptor.h"
#include "library/evolution/population.h"

namespace omegabound::library {

// All goes through one descriptor, since SMB refuses any other on a file that is locked.
class Lineage {
 public:
  // Fails, and changes nothing, if it is locked or any of it cannot be read.
  explicit Lineage(std::string path);

  // As it was found.
  const std::vector<Child>& children() const { return children_; }

  // Returns once the line is on the disk. It takes the place of one that a crash cut short.
  void Append(const Child& child);

 private:
  std::string Contents() const;

  std::string path_;
  Descriptor file_;
  std::vector<Child> children_;
  int64_t whole_bytes_ = 0;
  bool lacks_line_end_ = false;
};

}  // namespace omegabound::library
