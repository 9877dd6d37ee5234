#include <nlohmann/json.hpp>

#include "scgen/report/formats.h"

namespace scgen {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kSchemaVersion = 1;

Json value_json(const Value& value) {
  return std::visit(
      []<class T>(const T& held) -> Json {
        if constexpr (std::is_same_v<T, std::monostate>) {
          return nullptr;
        } else {
          return held;  // a number that is not finite is written as null
        }
      },
      value);
}

Json table_json(const Table& table) {
  Json rows = Json::array();
  for (const auto& values : table.rows) {
    Json& row = rows.emplace_back(Json::object());
    for (std::size_t i = 0; i < values.size(); ++i) {
      row[table.columns[i].key] = value_json(values[i]);
    }
  }
  return rows;
}

}  // namespace

std::string render_json(const Report& report) {
  Json json = {
      {"schema_version", kSchemaVersion}, {"title", report.title}, {"command", report.command}};
  for (const Field& field : report.fields) json[field.key] = value_json(field.value);
  std::vector<std::string> notes = report.notes;
  for (const Table& table : report.tables) {
    json[table.key] = table_json(table);
    for (const std::string& note : table.notes) notes.push_back(table.key + ": " + note);
  }
  json["notes"] = notes;
  json["warnings"] = report.warnings;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace scgen
