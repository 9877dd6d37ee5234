#pragma once

#include <map>
#include <string>

#include "scgen/flows/export/template.h"
#include "scgen/support/files.h"

namespace scgen {

/// An export in the making. Its files wait in a folder of their own until all are written.
class Bundle {
 public:
  /// Refuses a destination that cannot be written.
  explicit Bundle(Path destination);

  Blanks blanks;

  [[nodiscard]] const Path& folder() const { return staged_.path(); }
  /// What each file holds, by its name.
  [[nodiscard]] const std::map<std::string, std::string>& contents() const { return contents_; }

  /// Lists a file, and returns where it is to be written.
  Path add(const std::string& name, std::string content);
  /// Adds the template of the same name, filled with `blanks` as they now are.
  void add_template(const std::string& name, std::string content);
  void publish() const;

 private:
  Path destination_;
  TempDir staged_;
  std::map<std::string, std::string> contents_;
};

}  // namespace scgen
