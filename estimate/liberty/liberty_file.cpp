#include "estimate/liberty/liberty_file.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "estimate/liberty/scanner.h"
#include "support/error.h"
#include "support/text.h"

namespace scgen::estimator {
namespace {

using Kind = LibertyStatement::Kind;

constexpr std::size_t kMaxBytes = 1024 * kMiB;
constexpr int kMaxDepth = 32;
constexpr int kMaxIncludeDepth = 8;
constexpr int kMaxIncludes = 4096;

/// The number that `text` starts with, and the rest.
std::pair<double, std::string_view> split_number(std::string_view text) {
  double number = NAN;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  return {number, text.substr(end - text.data())};
}

bool is_number(std::string_view text) {
  const auto [number, rest] = split_number(text);
  return std::isfinite(number) && rest.empty();
}

bool is_word(std::string_view text) {
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0 || c == '_'; };
  return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, [&](unsigned char c) {
    return is_letter(c) || std::isdigit(c) != 0;
  });
}

std::string spelt(const LibertyValue& value) {
  const bool plain = !value.quoted && (is_word(value.text) || is_number(value.text));
  return plain ? value.text : '"' + value.text + '"';
}

constexpr std::array kPrefixes{"f", "p", "n", "u", "m", ""};

/// The size of a unit such as "1.0 nS" in femto-`base`, or NaN.
double in_femto(const std::string& unit, const std::string& base) {
  const auto [number, rest] = split_number(trim(unit));
  for (std::size_t i = 0; i < kPrefixes.size(); ++i) {
    if (number > 0 && lower_case(trim(rest)) == lower_case(kPrefixes[i] + base))
      return number * std::pow(1000, i);
  }
  return NAN;
}

/// As 1, 10 or 100 and a prefix, the only spelling that OpenSTA reads; "" if there is none.
std::string plain_unit(const std::string& unit, const std::string& base) {
  const double power = std::log10(in_femto(unit, base));
  for (std::size_t i = 0; i < 3 * kPrefixes.size(); ++i) {
    if (std::abs(power - static_cast<double>(i)) < 1e-9)
      return '1' + std::string(i % 3, '0') + kPrefixes[i / 3] + base;
  }
  return "";
}

std::string joined(const std::vector<LibertyValue>& values, std::string_view separator) {
  std::vector<std::string> texts(values.size());
  std::ranges::transform(values, texts.begin(), &LibertyValue::text);
  return join(texts, separator);
}

class Respeller {
 public:
  Respeller(const Path& path, const std::function<std::string(const Path&)>& text_of)
      : text_of_(text_of), current_{path} {}

  std::vector<LibertyFile> run() && {
    const Path path = current_.path;
    read(path, 0);
    if (done_.empty()) refuse("{} holds no library; give a Liberty (.lib) file", path.string());
    return std::move(done_);
  }

 private:
  void read(const Path& path, int include_depth) {
    const std::string text = text_of_(path);
    LibertyScanner scanner(text, path);
    const int outer = depth_;
    while (std::optional<LibertyStatement> statement = scanner.next()) {
      if (statement->kind == Kind::end && depth_ == outer) scanner.refuse_syntax();
      if (statement->name != "include_file" || statement->kind != Kind::complex) {
        add(*statement, scanner);
      } else if (include_depth == kMaxIncludeDepth || ++includes_ > kMaxIncludes) {
        scanner.refuse_here(fmt::format("include_file is limited to {} files and {} levels",
                                        kMaxIncludes, kMaxIncludeDepth));
      } else {
        read(path.parent_path() / joined(statement->values, " "), include_depth + 1);
      }
      if (bytes_ > kMaxBytes)
        scanner.refuse_here(fmt::format("it is beyond the limit of {} MiB", kMaxBytes / kMiB));
    }
    if (depth_ != outer) scanner.refuse_syntax();
  }

  void add(LibertyStatement& statement, const LibertyScanner& scanner) {
    if (statement.kind == Kind::comment) {
      // These hold the licence.
      if (depth_ <= 1) write("/*" + replace_all(std::string(statement.name), "*/", "* /") + "*/");
      return;
    }
    if (depth_ == 0 && (statement.kind != Kind::begin || statement.name != "library"))
      scanner.refuse_syntax();
    switch (statement.kind) {
      case Kind::begin:
        if (depth_ == kMaxDepth) scanner.refuse_here("its groups are nested too deeply");
        return begin_group(statement);
      case Kind::end:
        return end_group();
      case Kind::complex:
        return add_complex(statement, scanner);
      default:
        return add_simple(statement, scanner);
    }
  }

  void begin_group(const LibertyStatement& group) {
    if (depth_ == 1 && group.name == "cell")
      current_.cell_from_line[line_] = joined(group.values, " ");
    write_list(group, " {");
    ++depth_;
  }

  void end_group() {
    --depth_;
    write("}");
    if (depth_ == 1) current_.cell_from_line[line_] = "";
    if (depth_ > 0) return;
    done_.push_back(std::move(current_));
    current_ = {done_.back().path};
    line_ = 1;
  }

  void add_simple(LibertyStatement& statement, const LibertyScanner& scanner) {
    static const std::map<std::string_view, std::string> bases{
        {"time_unit", "s"}, {"voltage_unit", "V"}, {"leakage_power_unit", "W"}};
    const std::string_view name = statement.name;
    LibertyValue& value = statement.values[0];
    // Debian's OpenSTA would apply this model; later ones and the estimate do not.
    if (name == "default_wire_load" || name == "default_wire_load_selection") return;
    if (const auto base = bases.find(name); base != bases.end()) {
      const std::string unit = plain_unit(value.text, base->second);
      if (unit.empty()) refuse_unit(statement, scanner);
      value = {unit, true};
      current_.has_leakage_unit |= name == "leakage_power_unit";
    }
    if (name == "function") value.quoted = true;  // a tie cell's 0 or 1 is no number
    write(fmt::format("{} {} {};", name, statement.kind == Kind::simple ? ':' : '=', spelt(value)));
  }

  void add_complex(LibertyStatement& statement, const LibertyScanner& scanner) {
    const std::string_view name = statement.name;
    std::vector<LibertyValue>& values = statement.values;
    if (name == "capacitive_load_unit") {
      const double ff = in_femto(joined(values, " "), "f");
      if (!(ff >= 1e-3 && ff <= 1e9)) refuse_unit(statement, scanner);
      values = {{fmt::format("{}", ff < 1000 ? ff : ff / 1000)}, {ff < 1000 ? "ff" : "pf"}};
      current_.has_capacitance_unit = true;
    } else if (name == "voltage_map" && values.size() == 2) {
      values[1].quoted = false;
    } else if ((name == "values" || name.starts_with("index_")) &&
               std::ranges::none_of(values, &LibertyValue::quoted)) {
      values = {{joined(values, ", "), true}};
    }
    write_list(statement, ";");
  }

  [[noreturn]] static void refuse_unit(const LibertyStatement& unit,
                                       const LibertyScanner& scanner) {
    scanner.refuse_here(fmt::format("the {} '{}' is not understood; write it like 1ns or 100pW",
                                    unit.name, joined(unit.values, ", ").substr(0, 40)));
  }

  void write_list(const LibertyStatement& statement, std::string_view ending) {
    std::vector<std::string> values(statement.values.size());
    std::ranges::transform(statement.values, values.begin(), spelt);
    write(fmt::format("{} ({}){}", statement.name, join(values, ", "), ending));
  }

  void write(const std::string& line) {
    current_.text.append(depth_, '\t').append(line).push_back('\n');
    line_ += 1 + static_cast<int>(std::ranges::count(line, '\n'));
    bytes_ += depth_ + line.size() + 1;
  }

  const std::function<std::string(const Path&)>& text_of_;
  LibertyFile current_;
  std::vector<LibertyFile> done_;
  int depth_ = 0;
  int line_ = 1;
  int includes_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace

std::vector<LibertyFile> read_liberty_file(const Path& path,
                                           const std::function<std::string(const Path&)>& text_of) {
  return Respeller(path, text_of).run();
}

std::vector<LibertyFile> read_liberty_file(const Path& path) {
  if (lower_case(path.extension().string()) == ".db") {
    refuse("{} is a compiled library, which only Synopsys tools read; give its .lib file",
           path.string());
  }
  return read_liberty_file(
      path, [](const Path& file) { return read_text(file, "the library", kMaxBytes); });
}

}  // namespace scgen::estimator
