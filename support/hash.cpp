#include "scgen/support/hash.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <array>

namespace scgen {

Hasher::Hasher() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  EVP_DigestInit(context_.get(), EVP_sha256());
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
