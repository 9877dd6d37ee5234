#include "scgen/flows/study/inputs.h"

#include "scgen/estimate/liberty/liberty_file.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/design/data.h"
#include "scgen/network/onnx.h"
#include "scgen/support/build_id.h"
#include "scgen/support/error.h"
#include "scgen/support/hash.h"

namespace scgen {
namespace {

constexpr std::size_t kMaxHashedFile = 1024 * kMiB;
constexpr const char* kUnreadable = "unreadable";

/// Of the library that the settings choose, with the files that it includes.
std::string library_digest(const Settings& settings) {
  std::vector<std::string> warnings;
  Hasher hasher;
  for (const Path& path : conditions_of(settings, warnings).liberty) {
    for (const estimator::LibertyFile& file : estimator::read_liberty_file(path))
      hasher.add(file.text);
  }
  return hasher.hex();
}

std::string images_digest(const Path& folder, std::initializer_list<Split> splits) {
  Hasher hasher;
  for (const Split split : splits) {
    const Dataset images = read_dataset(folder, split);
    hasher.add(describe(images.shape)).add(images.pixels).add(images.labels);
  }
  return hasher.hex();
}

}  // namespace

Digests Inputs::of(const DesignSpec& spec, Work work) {
  Digests digests{{"build", build_id()}};
  if (work == Work::estimates) {
    digests["abc"] = Hasher().add(estimator::abc_version()).hex();
    digests["library"] = once("library", [&] { return library_digest(settings_); });
  }
  try {
    add_design(expand(spec), digests);
  } catch (const InputError&) {
    digests["options"] = kUnreadable;
  }
  return digests;
}

void Inputs::add_design(const DesignSpec& spec, Digests& digests) {
  const bool network = is_network(spec.name);
  const Parameters known = parameters_of(spec.name);
  DesignSpec without_files{spec.name};
  for (const Values::value_type& option : spec.values) {
    const std::string& file = option.second;
    if (find_parameter(known, option.first).type != Parameter::Type::path) {
      without_files.values.insert(option);
    } else if (network && (option.first == "model" || option.first == "weights")) {
      digests[option.first] = once("model " + file, [&] { return onnx_digest(file); });
    } else if (!network || option.first != "data") {
      digests[option.first] = once("file " + file, [&] {
        return Hasher().add(read_file(file, "the file", kMaxHashedFile)).hex();
      });
    }
  }
  digests["options"] = Hasher().add(without_files.arguments()).hex();
  if (network) digests["data"] = data_digest(spec.values);
}

std::string Inputs::data_digest(const Values& options) {
  const auto training = [&](const Path& folder) {
    return once("training " + folder.string(), [&] {
      return images_digest(folder, {Split::train, Split::validation});
    });
  };
  const Path mnist = find_data("mnist").value_or("");
  const Path folder = options.contains("data") ? Path(options.at("data")) : mnist;
  Hasher hasher;
  hasher.add(once("test " + folder.string(), [&] { return images_digest(folder, {Split::test}); }));
  hasher.add(training(folder));
  if (training(folder) == kUnreadable) hasher.add(training(mnist));  // as sample_images does
  return hasher.hex();
}

const std::string& Inputs::once(const std::string& name,
                                const std::function<std::string()>& digest) {
  if (const auto found = known_.find(name); found != known_.end()) return found->second;
  try {
    return known_.emplace(name, digest()).first->second;
  } catch (const std::runtime_error&) {
    return known_[name] = kUnreadable;
  }
}

std::string describe_input(const std::string& name) {
  static const Values described{{"build", "builds of scgen"},  {"abc", "versions of ABC"},
                                {"library", "cell libraries"}, {"data", "data sets"},
                                {"options", "design files"},   {"model", "models"},
                                {"weights", "weights"}};
  return described.contains(name) ? described.at(name) : "files for --" + name;
}

}  // namespace scgen
