#pragma once

// What a report's fields and tables are about, told from their keys and units, so that a new figure
// finds its place on the page without being listed anywhere.

#include <vector>

#include "scgen/report/report.h"

namespace scgen {

/// In the order of the page.
enum class Topic { error, area, speed, energy, other, conditions };

/// The fields on `topic`: the one that sums it up, then the rest in their order.
[[nodiscard]] std::vector<Field> fields_on(Topic topic, const std::vector<Field>& fields);

/// Whether the rows are parts of one whole, as in "by_layer".
[[nodiscard]] bool is_breakdown(const Table& table);

/// Whether the user chose the number, which is then repeated as it was given.
[[nodiscard]] bool is_setting(const std::string& key);

}  // namespace scgen
