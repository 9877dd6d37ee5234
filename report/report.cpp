#include "scgen/report/report.h"

#include <set>

#include "scgen/support/error.h"

namespace scgen {
namespace {

void claim(std::set<std::string>& keys, const std::string& key) {
  if (!keys.insert(key).second) fail("the report uses the key '{}' twice", key);
}

void check(const Table& table) {
  std::set<std::string> keys;
  for (const Column& column : table.columns) claim(keys, column.key);
  for (const auto& row : table.rows) {
    if (row.size() != table.columns.size()) {
      fail("table '{}' has {} columns but a row of {} values", table.key, table.columns.size(),
           row.size());
    }
  }
}

}  // namespace

bool is_number(const Value& value) {
  return std::holds_alternative<std::int64_t>(value) || std::holds_alternative<double>(value);
}

void check(const Report& report) {
  std::set<std::string> keys = {"schema_version", "title", "command", "notes", "warnings"};
  for (const Field& field : report.fields) claim(keys, field.key);
  for (const Table& table : report.tables) {
    claim(keys, table.key);
    check(table);
  }
}

}  // namespace scgen
