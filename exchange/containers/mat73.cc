// MATLAB 7.3, which is HDF5 behind a header. An array is a dataset, and a struct is a group. What
// cell arrays hold is in the group "#refs#".
//
// The HDF5 library trusts the sizes that a file states, and crashes on some damage. So a child
// process reads the file, within limits on memory and time, and sends back only the numbers. The
// child closes nothing, since it ends straight after.
#include <hdf5.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/child_process.h"
#include "exchange/containers/container.h"
#include "exchange/containers/variables.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kHdf5Offset = 512;
// The child's reply is one of these, for the precision that the file has, and then doubles.
constexpr char kWasSingle = 's';
constexpr char kWasDouble = 'd';

// HDF5's functions fail by returning a negative number.
template <class Result>
Result Hdf5Checked(Result result) {
  if (result < 0) Damaged();
  return result;
}

Variable DescribeDataset(hid_t dataset, const std::string& name) {
  std::array<hsize_t, H5S_MAX_RANK> extents{};
  const hid_t space = Hdf5Checked(H5Dget_space(dataset));
  const int rank = Hdf5Checked(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  Variable variable = {name, {extents.begin(), extents.begin() + rank}};
  const hid_t type = Hdf5Checked(H5Dget_type(dataset));
  const hid_t storage = Hdf5Checked(H5Dget_create_plist(dataset));
  if (Hdf5Checked(H5Tget_class(type)) != H5T_FLOAT) {
    variable.refusal = kNotReal;
  } else if (Hdf5Checked(H5Pget_external_count(storage)) != 0 ||
             Hdf5Checked(H5Pget_layout(storage)) == H5D_VIRTUAL) {
    variable.refusal = "is stored in other files, which are not read";
  } else {
    variable.read = [dataset, type, shape = variable.shape] {
      const size_t width = H5Tget_size(type);
      if (width == 0) Damaged();
      NumberList list = {std::vector<double>(VectorLength(shape)), width == sizeof(float)};
      Hdf5Checked(
          H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, list.values.data()));
      return list;
    };
  }
  return variable;
}

std::vector<Variable> ListGroup(hid_t group);

// NOLINTNEXTLINE(misc-no-recursion): ReadChosenVector limits the nesting.
Variable DescribeLink(hid_t group, const std::string& name) {
  H5L_info_t link;
  Hdf5Checked(H5Lget_info(group, name.c_str(), &link, H5P_DEFAULT));
  if (link.type != H5L_TYPE_HARD) {
    return {.name = name, .refusal = "is a link, which is not followed"};
  }
  const hid_t object = Hdf5Checked(H5Oopen(group, name.c_str(), H5P_DEFAULT));
  const H5I_type_t kind = Hdf5Checked(H5Iget_type(object));
  if (kind == H5I_DATASET) return DescribeDataset(object, name);
  if (kind != H5I_GROUP) return {.name = name, .refusal = kNotReal};
  // Such a group has a vector of the nonzero entries, which must not pass for the whole.
  if (Hdf5Checked(H5Aexists(object, "MATLAB_sparse")) > 0)
    return {.name = name, .refusal = kSparse};
  return {.name = name, .members = [object] { return ListGroup(object); }};
}

// NOLINTNEXTLINE(misc-no-recursion): as above.
std::vector<Variable> ListGroup(hid_t group) {
  H5G_info_t info;
  Hdf5Checked(H5Gget_info(group, &info));
  std::vector<Variable> variables;
  for (hsize_t i = 0; i < info.nlinks; ++i) {
    const auto get_name = [&](char* buffer, size_t size) {
      return Hdf5Checked(H5Lget_name_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_NATIVE, i, buffer,
                                            size, H5P_DEFAULT));
    };
    std::string name(get_name(nullptr, 0), '\0');
    get_name(name.data(), name.size() + 1);
    AddVariable(variables, DescribeLink(group, name));
  }
  return variables;
}

hid_t OpenHdf5(const std::string& path) {
  // No plugin is loaded at a file's request. The copy is ours alone and needs no lock, which some
  // file systems cannot give; HDF5 would let the environment overrule us on that.
  const hid_t access =
      unsetenv("HDF5_USE_FILE_LOCKING") == 0 ? H5Pcreate(H5P_FILE_ACCESS) : H5I_INVALID_HID;
  if (access < 0 || H5PLset_loading_state(0) < 0 || H5Pset_file_locking(access, false, true) < 0) {
    Fail("is a MATLAB 7.3 file, and the HDF5 library cannot be set up to read it");
  }
  return Hdf5Checked(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

std::string ChildsReply(const std::string& path, LengthCheck check) {
  const NumberList list = ReadChosenVector(ListGroup(OpenHdf5(path)), check);
  std::string reply(1, list.single_precision ? kWasSingle : kWasDouble);
  reply.append(reinterpret_cast<const char*>(list.values.data()),
               list.values.size() * sizeof(double));
  return reply;
}

NumberList ReadMat73(absl::string_view file, LengthCheck check) {
  // HDF5 opens only paths, while our bytes may have come from a pipe.
  const TemporaryFile copy;
  if (const int error = copy.descriptor.Write(file); error != 0) {
    Fail("cannot be copied to a temporary file: ", std::strerror(error));
  }
  const std::optional<std::string> reply =
      RunInChild([&] { return ChildsReply(copy.path, check); }, limits::kHdf5MemoryBytes,
                 std::chrono::seconds(limits::kHdf5Seconds));
  if (!reply || reply->empty()) {
    Fail("is a MATLAB 7.3 file that is damaged, or that needs more than the limits of ",
         limits::kHdf5MemoryBytes, " bytes and ", limits::kHdf5Seconds, " s to read");
  }
  NumberList list = {{}, reply->front() == kWasSingle};
  AppendNumbers(absl::string_view(*reply).substr(1),
                {'f', sizeof(double), std::endian::native == std::endian::big}, list.values);
  check(list.values.size());
  return list;
}

}  // namespace

const Container kMat73 = {[](absl::string_view start) {
                            return start.size() > kHdf5Offset &&
                                   absl::StartsWith(start.substr(kHdf5Offset), "\x89HDF\r\n");
                          },
                          ReadMat73};

}  // namespace omegabound::exchange
