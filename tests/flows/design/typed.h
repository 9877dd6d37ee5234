#pragma once

#include "scgen/flows/design/design.h"
#include "scgen/support/text.h"
#include "tests/testing.h"

namespace scgen {

/// A design as it is typed after `scgen`. Models are those in this folder.
inline DesignSpec typed(const std::string& arguments) {
  const std::vector<std::string> words = split(arguments, ' ');
  DesignSpec spec{words[0]};
  std::string option;
  for (const std::string& word : std::span(words).subspan(1)) {
    if (word.starts_with("--")) {
      option = word.substr(2);
      spec.values[option] = "true";
    } else {
      spec.values[option] =
          option == "model" ? (source_file("tests/flows/design") / word).string() : word;
    }
  }
  return spec;
}

/// Hides the user's data while it lives. The small models here calibrate on synthetic images
/// anyway, but only after reading MNIST to learn that it does not fit.
class HiddenData {
 public:
  HiddenData() {
    for (const char* name : {"SCGEN_DATA", "XDG_DATA_HOME"}) {
      const char* value = std::getenv(name);
      before_[name] = value != nullptr ? value : "";
      setenv(name, empty_.path().c_str(), 1);
    }
  }
  HiddenData(const HiddenData&) = delete;
  HiddenData& operator=(const HiddenData&) = delete;
  ~HiddenData() {
    for (const auto& [name, value] : before_)
      value.empty() ? unsetenv(name.c_str()) : setenv(name.c_str(), value.c_str(), 1);
  }

 private:
  TempDir empty_;
  Values before_;
};

}  // namespace scgen
