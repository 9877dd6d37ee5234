#pragma once

// A harness is one file, fuzz/NAME.cpp, that defines these two functions. If it needs libraries
// other than scgen::network, a line "// Links: scgen::flows" names them.

#include <string>
#include <string_view>
#include <vector>

#include "scgen/support/files.h"

namespace scgen::fuzz {

/// Valid inputs for the fuzzer to start from.
std::vector<std::string> seeds();

/// Reads `bytes` as a user's input. An InputError is a proper answer; anything else thrown is a
/// bug.
void consume(std::string_view bytes);

/// For readers that take files. It is removed at exit.
const TempDir& scratch();

}  // namespace scgen::fuzz
