#include "scgen/support/hash.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <array>

#include "scgen/support/error.h"

namespace scgen {

Hasher::Hasher() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  // From a context of our own: the host's openssl.cnf may ask for providers that a bundle lacks.
  static const EVP_MD* const sha256 = EVP_MD_fetch(OSSL_LIB_CTX_new(), "SHA256", nullptr);
  if (EVP_DigestInit(context_.get(), sha256) != 1) fail("OpenSSL cannot compute SHA-256");
}

Hasher& Hasher::add(std::string_view bytes) {
  const std::size_t size = bytes.size();
  EVP_DigestUpdate(context_.get(), &size, sizeof size);
  EVP_DigestUpdate(context_.get(), bytes.data(), size);
  return *this;
}

std::string Hasher::hex() {
  std::array<unsigned char, 32> digest{};
  EVP_DigestFinal_ex(context_.get(), digest.data(), nullptr);
  std::string text;
  for (const unsigned char byte : digest) text += fmt::format("{:02x}", byte);
  return text;
}

}  // namespace scgen
