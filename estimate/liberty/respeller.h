#pragma once

#include <optional>
#include <set>
#include <string>

#include "scgen/estimate/liberty/liberty_file.h"
#include "scgen/estimate/liberty/scanner.h"

namespace scgen::estimator {

/// Writes one library's statements as Debian's OpenSTA needs them to get its figures right.
class Respeller {
 public:
  explicit Respeller(Path path) : file_{std::move(path)} {}

  /// Refuses through the `scanner` that gave the statement.
  void add(LibertyStatement statement, const LibertyScanner& scanner);

  /// How many groups are open.
  [[nodiscard]] int depth() const { return depth_; }
  [[nodiscard]] std::size_t size() const { return file_.text.size(); }
  [[nodiscard]] LibertyFile finish() && { return std::move(file_); }

 private:
  struct OpenGroup {
    int depth = 0;
    std::size_t start = 0;  // in the text written
  };

  void begin_group(LibertyStatement& group);
  void note_group(LibertyStatement& group, const std::string& name);
  [[nodiscard]] bool lacks_template(std::string_view table, const std::string& name) const;
  void end_group();
  void repeat_for_falling_edge(std::size_t start);
  void add_simple(LibertyStatement& statement, const LibertyScanner& scanner);
  void add_complex(LibertyStatement& statement, const LibertyScanner& scanner);
  void write_list(const LibertyStatement& statement, std::string_view ending);
  void write(const std::string& line);

  LibertyFile file_;
  std::set<std::pair<std::string, std::string>> declared_;  // kind and name
  std::string cell_;
  std::optional<int> skipped_depth_;  // of the group that is being left out
  std::optional<OpenGroup> both_edges_;
  std::optional<std::string> default_leakage_;
  bool cell_has_leakage_ = false;
  bool has_delay_model_ = false;
  int depth_ = 0;
  int line_ = 1;
};

}  // namespace scgen::estimator
