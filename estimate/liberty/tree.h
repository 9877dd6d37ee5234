#pragma once

// One library as a tree, since Liberty lets a statement come after those that depend on it.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scgen/estimate/liberty/scanner.h"

namespace scgen::estimator {

/// A statement; a group holds those within it.
struct LibertyNode {
  LibertyStatement::Kind kind = LibertyStatement::Kind::simple;
  std::string name;
  std::vector<LibertyValue> values;
  std::vector<LibertyNode> children;

  [[nodiscard]] bool is_group() const { return kind == LibertyStatement::Kind::begin; }
  /// Its first value, which is a group's name; "" if it has none.
  [[nodiscard]] const std::string& label() const;
  /// The last attribute of that name, which is the one that counts.
  [[nodiscard]] const LibertyNode* attribute(std::string_view wanted) const;
  [[nodiscard]] const LibertyNode* group(std::string_view wanted, std::string_view named) const;
  /// An attribute's value; "" if it is absent.
  [[nodiscard]] const std::string& text(std::string_view wanted) const;
  void add(std::string attribute_name, LibertyValue value);
};

/// The numbers in a list such as "1, 2.5 3"; nothing if it holds anything else.
[[nodiscard]] std::optional<std::vector<double>> numbers_in(std::string_view list);

/// `text` as a number, or as one of `library`'s variables.
[[nodiscard]] std::optional<double> number_of(const std::string& text, const LibertyNode& library);

}  // namespace scgen::estimator
