#include "scgen/estimate/liberty/tree.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace scgen::estimator {
namespace {

using Kind = LibertyStatement::Kind;

const LibertyNode* last(const std::vector<LibertyNode>& nodes, const auto& fits) {
  const auto found = std::find_if(nodes.rbegin(), nodes.rend(), fits);
  return found == nodes.rend() ? nullptr : &*found;
}

const std::string& nothing() {
  static const std::string empty;
  return empty;
}

}  // namespace

const std::string& LibertyNode::label() const {
  return values.empty() ? nothing() : values[0].text;
}

const LibertyNode* LibertyNode::attribute(std::string_view wanted) const {
  return last(children, [&](const LibertyNode& node) {
    return (node.kind == Kind::simple || node.kind == Kind::complex) && node.name == wanted;
  });
}

const LibertyNode* LibertyNode::group(std::string_view wanted, std::string_view named) const {
  return last(children, [&](const LibertyNode& node) {
    return node.is_group() && node.name == wanted && node.label() == named;
  });
}

const std::string& LibertyNode::text(std::string_view wanted) const {
  const LibertyNode* found = attribute(wanted);
  return found != nullptr ? found->label() : nothing();
}

void LibertyNode::add(std::string attribute_name, LibertyValue value) {
  children.push_back({Kind::simple, std::move(attribute_name), {std::move(value)}});
}

std::optional<std::vector<double>> numbers_in(std::string_view list) {
  const auto separates = [](char c) { return c == ',' || c == ' '; };
  std::vector<double> numbers;
  const char* const end = list.data() + list.size();
  for (const char* at = list.data(); (at = std::find_if_not(at, end, separates)) != end;) {
    const auto [next, error] = std::from_chars(at + (*at == '+'), end, numbers.emplace_back());
    if (error != std::errc() || !std::isfinite(numbers.back())) return std::nullopt;
    if (next != end && !separates(*next)) return std::nullopt;
    at = next;
  }
  return numbers;
}

std::optional<double> number_of(const std::string& text, const LibertyNode& library) {
  auto numbers = numbers_in(text);
  if (!numbers) {
    const LibertyNode* variable = last(library.children, [&](const LibertyNode& node) {
      return node.kind == Kind::variable && node.name == text;
    });
    if (variable != nullptr) numbers = numbers_in(variable->label());
  }
  if (!numbers || numbers->size() != 1) return std::nullopt;
  return numbers->front();
}

}  // namespace scgen::estimator
