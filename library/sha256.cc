#include "library/sha256.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/sha.h>

#include <array>
#include <memory>

#include "absl/strings/escaping.h"
#include "common/failure.h"

namespace omegabound::library {

std::string Sha256(absl::string_view bytes) {
  // A context of our own has OpenSSL's built-in algorithms. The shared one follows the machine's
  // configuration, which may leave it none.
  const std::unique_ptr<OSSL_LIB_CTX, void (*)(OSSL_LIB_CTX*)> context(OSSL_LIB_CTX_new(),
                                                                       OSSL_LIB_CTX_free);
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  if (!context || EVP_Q_digest(context.get(), "SHA256", nullptr, bytes.data(), bytes.size(),
                               digest.data(), nullptr) != 1) {
    Fail("OpenSSL cannot compute a SHA-256; check the file that OPENSSL_CONF names");
  }
  return absl::BytesToHexString(std::string(digest.begin(), digest.end()));
}

}  // namespace omegabound::library
