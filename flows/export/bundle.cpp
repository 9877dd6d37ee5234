#include "scgen/flows/export/bundle.h"

#include "scgen/support/error.h"

namespace scgen {

Bundle::Bundle(Path destination)
    : destination_(std::move(destination)), staged_(staging_place(destination_)) {}

Path Bundle::add(const std::string& name, std::string content) {
  if (std::filesystem::is_directory(destination_ / name)) {
    refuse("'{}' is a folder, and the export has a file of that name; choose another --out",
           (destination_ / name).string());
  }
  contents_[name] = std::move(content);
  return staged_ / name;
}

void Bundle::add_template(const std::string& name, std::string content) {
  write_file(add(name, std::move(content)), fill_template(name, blanks));
}

void Bundle::publish() const { publish_files(staged_, destination_); }

}  // namespace scgen
