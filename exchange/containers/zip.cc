#include "exchange/containers/zip.h"

#include <zip.h>

#include <cstring>
#include <list>

#include "common/failure.h"
#include "common/io/printable.h"
#include "common/work/watch.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kZipChunkBytes = size_t{1} << 17;
// Padding is most of what there is to gain, and the quickest level gains it.
constexpr int kDeflateLevel = 1;
// Noon on 2 January 1980, so that the same point gives the same bytes. It is given in zip's own
// form, since libzip would turn a time_t into local time: hours; and years since 1980, month and
// day.
constexpr uint16_t kMemberTime = 12 << 11;
constexpr uint16_t kMemberDate = 0 << 9 | 1 << 5 | 2;

[[noreturn]] void ZipFailed(zip_error_t* error) {
  if (zip_error_code_zip(error) == ZIP_ER_MEMORY) throw std::bad_alloc();
  Fail("is a zip archive that cannot be read: ", Printable(zip_error_strerror(error)));
}

// A shared_ptr made from a raw pointer would close a null one too.
using ZipFile = std::unique_ptr<zip_file_t, int (*)(zip_file_t*)>;

class MemberReader {
 public:
  MemberReader(zip_t* archive, uint64_t index)
      : file_(ZipFile(zip_fopen_index(archive, index, 0), zip_fclose)) {
    zip_stat_t status;
    if (!file_ || zip_stat_index(archive, index, 0, &status) != 0)
      ZipFailed(zip_get_error(archive));
    if (status.size > limits::kArchiveBytes) {
      Fail("a member unpacks to more than the limit of ", limits::kArchiveBytes, " bytes");
    }
    unread_ = status.size;
  }

  absl::string_view operator()(size_t count) {
    if (buffer_.size() - used_ < count) Fill(count);
    return absl::string_view(buffer_).substr(std::exchange(used_, used_ + count), count);
  }

 private:
  void Fill(size_t count) {
    buffer_.erase(0, std::exchange(used_, 0));
    const size_t kept = buffer_.size();
    if (count > kept + unread_) Damaged();
    const size_t wanted = std::min(unread_, std::max<uint64_t>(count, kZipChunkBytes));
    buffer_.resize(kept + wanted);
    unread_ -= wanted;
    char beyond = 0;  // Asking for more is what makes libzip compare the checksum.
    if (zip_fread(file_.get(), &buffer_[kept], wanted) != static_cast<zip_int64_t>(wanted) ||
        (unread_ == 0 && zip_fread(file_.get(), &beyond, 1) != 0)) {
      Damaged();
    }
  }

  std::shared_ptr<zip_file_t> file_;
  uint64_t unread_ = 0;
  std::string buffer_;
  size_t used_ = 0;
};

// libzip's callback for one member. No exception may pass through libzip, so it is kept.
struct MemberWriter {
  static zip_int64_t Call(void* self, void* data, zip_uint64_t size, zip_source_cmd_t command) {
    MemberWriter& writer = *static_cast<MemberWriter*>(self);
    try {
      return writer.Obey(command, data, size);
    } catch (...) {
      writer.failure = std::current_exception();
      return -1;
    }
  }

  zip_int64_t Obey(zip_source_cmd_t command, void* data, size_t size) {
    if (command == ZIP_SOURCE_SUPPORTS) return ZIP_SOURCE_SUPPORTS_READABLE;
    if (command == ZIP_SOURCE_OPEN) {
      pending = member.header;
      next = 0;
    } else if (command == ZIP_SOURCE_STAT) {
      auto* status = static_cast<zip_stat_t*>(data);
      status->size = member.header.size() + member.count * member.width;
      status->valid = ZIP_STAT_SIZE;
      return sizeof(zip_stat_t);
    } else if (command == ZIP_SOURCE_ERROR) {
      zip_error_t error = {ZIP_ER_READ, 0, nullptr};
      return zip_error_to_data(&error, data, size);
    } else if (command == ZIP_SOURCE_READ) {
      Heartbeat({"writing", static_cast<int64_t>(next), static_cast<int64_t>(member.count)});
      for (; pending.size() < size && next < member.count; ++next) {
        pending.append(member.width, '\0');
        member.write(next, &pending[pending.size() - member.width]);
      }
      const size_t given = pending.copy(static_cast<char*>(data), size);
      pending.erase(0, given);
      return static_cast<zip_int64_t>(given);
    }
    return 0;
  }

  const ZipMember& member;
  std::exception_ptr& failure;
  std::string pending = {};
  size_t next = 0;
};

using ZipSource = std::unique_ptr<zip_source_t, void (*)(zip_source_t*)>;
using ZipArchive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

ZipArchive OpenArchive(const ZipSource& source, int flags) {
  if (!source) throw std::bad_alloc();
  zip_error_t error;
  zip_error_init(&error);
  const std::unique_ptr<zip_error_t, void (*)(zip_error_t*)> finish(&error, zip_error_fini);
  ZipArchive archive(zip_open_from_source(source.get(), flags, &error), zip_discard);
  if (!archive) ZipFailed(&error);
  zip_source_keep(source.get());  // The archive took one reference, and `source` has its own.
  return archive;
}

}  // namespace

void CheckZipEnding(absl::string_view file) {
  constexpr absl::string_view kEnd = "PK\5\6";
  constexpr absl::string_view kEnd64 = "PK\6\6";
  const absl::string_view ending =
      file.substr(file.size() - std::min(file.size(), kZipEndingBytes));
  const bool is_64 = ending.rfind(kEnd64) != absl::string_view::npos;
  const size_t record = ending.rfind(is_64 ? kEnd64 : kEnd);
  const size_t width = is_64 ? 8 : 2;
  const size_t offset = is_64 ? 32 : 10;
  if (record == absl::string_view::npos || record + offset + 3 * width > ending.size()) Damaged();
  // Some writers let a 16-bit count wrap round, so the directory's size counts too.
  const uint64_t members = UnsignedFrom(ending.substr(record + offset, width), false);
  const uint64_t bytes = UnsignedFrom(ending.substr(record + offset + width, is_64 ? 8 : 4), false);
  if (members > limits::kMembers || bytes > limits::kMembers * limits::kItemBytes) {
    Fail("is a zip archive past the limit of ", limits::kMembers, " members");
  }
}

ZipReader::ZipReader(absl::string_view file) {
  CheckZipEnding(file);  // libzip would first hold the whole directory in memory.
  archive_ =
      OpenArchive({zip_source_buffer_create(file.data(), file.size(), 0, nullptr), zip_source_free},
                  ZIP_RDONLY);
  const zip_int64_t count = zip_get_num_entries(archive_.get(), 0);
  if (count < 0) Damaged();
  for (zip_int64_t i = 0; i < count; ++i) {
    const char* name = zip_get_name(archive_.get(), i, ZIP_FL_ENC_RAW);
    if (name == nullptr) ZipFailed(zip_get_error(archive_.get()));
    members_[name] = i;
  }
}

std::string ZipReader::Comment() const {
  const char* comment = zip_get_archive_comment(archive_.get(), nullptr, ZIP_FL_ENC_RAW);
  return comment == nullptr ? "" : comment;
}

ByteSource ZipReader::Open(const std::string& name) const {
  const auto member = members_.find(name);
  if (member == members_.end()) Fail("has no member ", name);
  return MemberReader(archive_.get(), member->second);
}

std::string ZipBytes(const std::vector<ZipMember>& members, bool deflated,
                     absl::string_view comment) {
  const ZipSource buffer(zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  std::exception_ptr failure;
  std::list<MemberWriter> writers;
  ZipArchive archive = OpenArchive(buffer, ZIP_TRUNCATE);
  const auto check = [&](bool done) {
    if (failure) std::rethrow_exception(failure);
    if (!done) Fail("libzip cannot write the archive: ", zip_strerror(archive.get()));
  };
  for (const ZipMember& member : members) {
    writers.push_back({member, failure});
    zip_source_t* source = zip_source_function(archive.get(), MemberWriter::Call, &writers.back());
    check(source != nullptr);
    const zip_int64_t index = zip_file_add(archive.get(), member.name.c_str(), source, 0);
    if (index < 0) zip_source_free(source);
    check(index >= 0 &&
          zip_set_file_compression(archive.get(), index, deflated ? ZIP_CM_DEFLATE : ZIP_CM_STORE,
                                   deflated ? kDeflateLevel : 0) == 0);
    check(zip_file_set_dostime(archive.get(), index, kMemberTime, kMemberDate, 0) == 0);
  }
  check(zip_set_archive_comment(archive.get(), comment.data(),
                                static_cast<uint16_t>(comment.size())) == 0);
  check(zip_close(archive.get()) == 0);
  [[maybe_unused]] const zip_t* freed_by_closing = archive.release();

  zip_stat_t status;
  if (zip_source_stat(buffer.get(), &status) != 0 || zip_source_open(buffer.get()) != 0) {
    Fail("libzip cannot read back the archive");
  }
  std::string bytes(status.size, '\0');
  const zip_int64_t count = zip_source_read(buffer.get(), bytes.data(), bytes.size());
  if (zip_source_close(buffer.get()) != 0 || count != std::ssize(bytes)) {
    Fail("libzip cannot read back the archive");
  }
  return bytes;
}

}  // namespace omegabound::exchange
