# Writes OUTPUT, a C++ file that defines LinkedPtx, from the files that nvcc kept in FOLDER.
# Of several architectures it takes the oldest, so that counts do not move when one is added.
file(GLOB candidates ${FOLDER}/*.ptx)
if(NOT candidates)
  message(FATAL_ERROR "nvcc left no PTX in ${FOLDER}. A compiler cache for CUDA would do that.")
endif()
list(SORT candidates COMPARE NATURAL)
list(GET candidates 0 oldest)
file(READ ${oldest} ptx)
file(WRITE ${OUTPUT} "// Made from ${oldest}, whose line n is line n + 3 here.
#include <string_view>
namespace omegabound::ptx {
std::string_view LinkedPtx() { return R\"ptx(${ptx})ptx\"; }
}
")
