# What the libraries need. scripts/install-packages names the Debian packages.
find_package(absl REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(OMEGABOUND_GMP REQUIRED IMPORTED_TARGET GLOBAL gmpxx)
pkg_check_modules(OMEGABOUND_ZSTD REQUIRED IMPORTED_TARGET GLOBAL libzstd)
find_path(RAPIDJSON_INCLUDE_DIR rapidjson/reader.h REQUIRED)
pkg_check_modules(OMEGABOUND_MPFR REQUIRED IMPORTED_TARGET GLOBAL mpfr)

if(NOT OMEGABOUND_VERIFIER_ONLY)
  find_package(ZLIB REQUIRED)
  pkg_check_modules(OMEGABOUND_MATIO REQUIRED IMPORTED_TARGET GLOBAL matio)
endif()
