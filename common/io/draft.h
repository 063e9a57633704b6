// A draft is a new file under a passing name. It gets its real name only once it is whole, so a
// crash or a full disk never leaves half a file there.
#pragma once

#include <string>

#include "absl/strings/string_view.h"
#include "common/io/deferred_signals.h"
#include "common/io/file_stamp.h"

namespace omegabound {

inline constexpr const char* kDraftStart = ".omegabound-";
inline constexpr const char* kDraftEnd = ".part";

class Draft {
 public:
  // To replace the file that `path` leads to. Takes its permissions, and its owner where it may.
  Draft(const std::string& path, absl::string_view bytes);
  // For a new file in the folder of `path`.
  static Draft Beside(const std::string& path, absl::string_view bytes);

  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  // Only for a draft of the first kind.
  void Replace();
  // Returns false if the name is taken.
  bool SaveAsNew(const std::string& name);

  // Which the file keeps under its real name.
  const FileStamp& stamp() const { return stamp_; }

 private:
  Draft(std::string path, std::string target, bool replaces, absl::string_view bytes);

  DeferredSignals deferred_;
  std::string path_;  // For messages.
  std::string target_;
  std::string name_;
  FileStamp stamp_{};
};

// Gives `file` the second name `name`, or moves it there on a file system that has no hard links.
// Returns false if the name is taken. Of several callers with one name, only one gets it.
bool LinkOrMove(const std::string& file, const std::string& name);

// So that a power cut cannot undo a renaming.
void SyncFolderOf(const std::string& path);

}  // namespace omegabound
