#include "scgen/report/topics.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "scgen/report/notation.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using Words = std::initializer_list<std::string_view>;

bool is_among(std::string_view word, Words words) { return std::ranges::count(words, word) > 0; }

Topic topic_of(const Field& field) {
  if (std::holds_alternative<std::string>(field.value) ||
      std::holds_alternative<bool>(field.value) || is_setting(field.key)) {
    return Topic::conditions;
  }
  const std::vector<std::string> parts = split(field.key, '_');
  const auto mentions = [&](Words words) {
    return std::ranges::any_of(parts,
                               [&](const std::string& part) { return is_among(part, words); });
  };
  const Dimension dimension = dimension_of(field.unit);
  if (dimension == Dimension::time || dimension == Dimension::frequency) return Topic::speed;
  if (dimension == Dimension::area || dimension == Dimension::length) return Topic::area;
  if (dimension != Dimension::other || mentions({"power", "energy", "glitch", "glitches", "j"})) {
    return Topic::energy;
  }
  if (mentions({"error", "errors", "accuracy", "bias"})) return Topic::error;
  if (mentions({"area", "mm2", "cells", "repeaters", "utilisation", "utilization", "routing",
                "track", "tracks"})) {
    return Topic::area;
  }
  return mentions({"cycles", "s"}) ? Topic::speed : Topic::other;
}

/// Of those that a report has on a topic, the first leads.
constexpr std::array<std::string_view, 6> kLeads = {"error_percent",    "area_um2",  "images_per_s",
                                                    "critical_path_ns", "energy_nj", "power_uw"};

}  // namespace

std::vector<Field> fields_on(Topic topic, const std::vector<Field>& fields) {
  std::vector<Field> chosen = fields;
  std::erase_if(chosen, [&](const Field& field) { return topic_of(field) != topic; });
  const auto lead = std::ranges::min_element(
      chosen, {}, [](const Field& field) { return std::ranges::find(kLeads, field.key); });
  if (lead != chosen.end()) std::rotate(chosen.begin(), lead, lead + 1);
  return chosen;
}

bool is_breakdown(const Table& table) { return table.key.starts_with("by_"); }

bool is_setting(const std::string& key) {
  return is_among(key, {"clock_ns", "length", "images", "trials", "vectors", "seed"});
}

}  // namespace scgen
