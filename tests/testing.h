#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>

#include "scgen/support/cache.h"
#include "scgen/support/error.h"
#include "scgen/support/files.h"

namespace scgen {

inline Path source_file(const Path& relative) { return Path(SCGEN_SOURCE_DIR) / relative; }

/// A file of other people's data, which the project refers to and does not hold.
inline Path data_file(const Path& relative) {
  const char* chosen = std::getenv("SCGEN_DATA");
  if (chosen != nullptr && std::filesystem::exists(chosen / relative)) return chosen / relative;
  const Path fetched = user_folder("XDG_DATA_HOME", ".local/share") / relative;
  const Path beside = source_file("../shared/data") / relative;
  return std::filesystem::exists(beside) ? beside : fetched;
}

}  // namespace scgen

/// Skips a test whose data is missing; under CI that is a failure.
#define REQUIRE_FILE(path)                                                       \
  if (!std::filesystem::exists(path)) {                                          \
    if (std::getenv("SCGEN_REQUIRE_DATA") != nullptr) FAIL() << "no " << (path); \
    GTEST_SKIP() << "no " << (path);                                             \
  }                                                                              \
  static_assert(true)

#define EXPECT_REFUSED(statement, message) \
  EXPECT_THAT([&] { (void)(statement); },  \
              testing::ThrowsMessage<scgen::InputError>(testing::HasSubstr(message)))
