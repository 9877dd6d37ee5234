#include "scgen/flows/export/template.h"

#include <algorithm>
#include <sstream>
#include <vector>

#include "scgen/flows/resources.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

const auto& look_up(const auto& blanks, const std::string& name) {
  const auto found = blanks.find(name);
  if (found == blanks.end()) fail("a template asks for '{}', which is not set", name);
  return found->second;
}

std::string fill_line(const std::string& line, const Blanks& blanks) {
  std::string filled;
  for (std::size_t at = 0; at < line.size();) {
    const std::size_t end = line[at] == '@'
                                ? line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", at + 1)
                                : std::string::npos;
    if (end != std::string::npos && end > at + 1 && line[end] == '@') {
      filled += look_up(blanks.values, line.substr(at + 1, end - at - 1));
      at = end + 1;
    } else {
      filled += line[at++];
    }
  }
  return filled;
}

}  // namespace

std::string fill_template(const std::string& name, const Blanks& blanks) {
  constexpr std::string_view kIf = "@if ";
  std::istringstream lines{std::string(resources().at(name))};
  std::vector<bool> open;
  std::string text;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(kIf)) {
      open.push_back(
          look_up(blanks.switches, line.substr(kIf.size(), line.size() - kIf.size() - 1)));
    } else if (line == "@else@" && !open.empty()) {
      open.back().flip();
    } else if (line == "@end@" && !open.empty()) {
      open.pop_back();
    } else if (std::ranges::count(open, false) == 0) {
      text += fill_line(line, blanks) + '\n';
    }
  }
  return text;
}

}  // namespace scgen
