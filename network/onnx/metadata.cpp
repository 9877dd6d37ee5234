#include "scgen/network/onnx/metadata.h"

#include <charconv>

#include "scgen/network/onnx.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::onnx_io {
namespace {

constexpr const char* kVersion = "scgen.format_version";
constexpr const char* kInputScale = "scgen.input_scale";
constexpr const char* kInputOffset = "scgen.input_offset";
constexpr const char* kTrainedBy = "scgen.trained_by";

std::string layer_key(std::size_t index, const char* field) {
  return fmt::format("scgen.layer.{}.{}", index, field);
}

/// Removes the entry, so that whatever is left over is known to be unused.
template <class Number>
Number take(Metadata& metadata, const std::string& key) {
  const auto entry = metadata.extract(key);
  if (!entry) refuse("the metadata lacks '{}'", key);
  const std::string& text = entry.mapped();
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    refuse("the metadata '{}' is {}, not a number of the right kind", key, in_quotes(text));
  }
  return value;
}

}  // namespace

Metadata metadata_of(const Network& network) {
  Metadata metadata;
  const auto put = [&](const std::string& key, const auto& value) {
    metadata[key] = fmt::format("{}", value);  // the shortest text that reads back exactly
  };
  put(kVersion, 1);
  if (network.input) {
    put(kInputScale, network.input->scale);
    put(kInputOffset, network.input->offset);
  }
  if (!network.trained_by.empty()) put(kTrainedBy, network.trained_by);
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    const Layer& layer = network.layers[i];
    put(layer_key(i, "name"), layer.name);
    if (!layer.scaling) continue;
    put(layer_key(i, "gain"), layer.scaling->gain);
    put(layer_key(i, "shift"), layer.scaling->shift);
    put(layer_key(i, "states"), layer.scaling->states);
    if (layer.scaling->sign_magnitude) put(layer_key(i, "sign_magnitude"), 1);
    const int fraction_bits = layer.scaling->state_fraction_bits;
    if (fraction_bits != 0) put(layer_key(i, "state_fraction_bits"), fraction_bits);
    if (layer.scaling->paced) put(layer_key(i, "paced"), 1);
    if (fraction_bits != 0 || layer.scaling->paced) put(kVersion, kWeightsFormatVersion);
  }
  return metadata;
}

bool is_ours(const Metadata& metadata) {
  if (!metadata.contains(kVersion)) return false;
  Metadata entry{*metadata.find(kVersion)};
  const int version = take<int>(entry, kVersion);
  if (version > kWeightsFormatVersion) {
    refuse("it has weights format {} and this scgen reads up to {}; update scgen", version,
           kWeightsFormatVersion);
  }
  if (version < 1) refuse("there is no weights format {}", version);
  return true;
}

void apply_metadata(const Metadata& metadata, Network& network) {
  Metadata rest = metadata;
  rest.erase(kVersion);
  if (rest.contains(kInputScale) || rest.contains(kInputOffset)) {
    network.input = {take<double>(rest, kInputScale), take<double>(rest, kInputOffset)};
  }
  if (const auto entry = rest.extract(kTrainedBy)) network.trained_by = entry.mapped();
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    Layer& layer = network.layers[i];
    if (const auto entry = rest.extract(layer_key(i, "name")))
      layer.name = one_line(entry.mapped());
    if (!rest.contains(layer_key(i, "gain"))) continue;
    layer.scaling = {take<double>(rest, layer_key(i, "gain")),
                     take<double>(rest, layer_key(i, "shift")),
                     take<int>(rest, layer_key(i, "states"))};
    const auto or_zero = [&](const char* field) {
      return rest.contains(layer_key(i, field)) ? take<int>(rest, layer_key(i, field)) : 0;
    };
    layer.scaling->sign_magnitude = or_zero("sign_magnitude") != 0;
    layer.scaling->state_fraction_bits = or_zero("state_fraction_bits");
    layer.scaling->paced = or_zero("paced") != 0;
  }
  for (const auto& [key, value] : rest) {
    if (key.starts_with("scgen.")) {
      refuse("the metadata {} fits nothing in its {} layers; correct or remove it", in_quotes(key),
             network.layers.size());
    }
  }
}

}  // namespace scgen::onnx_io
