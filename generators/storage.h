#pragma once

// Each filter has one memory of fields as wide as a weight: its weights in kernel order, and then
// its offset, if the layer has them, lowest field first. A word holds `packing` fields.

#include <cstdint>
#include <string>
#include <vector>

#include "scgen/generators/plan.h"

namespace scgen {

/// The paper's formula: floor((x + 1) / 2 * 2^bits), kept within the range.
[[nodiscard]] std::uint32_t quantise(double weight, int bits);
/// The magnitude in steps of 2^(1 - bits), rounded to nearest, under a sign bit.
[[nodiscard]] std::uint32_t quantise_sign_magnitude(double weight, int bits);

/// 1 for a weight of 1, 2 for -1, rounded to nearest.
[[nodiscard]] std::uint32_t quantise_ternary(double weight);

/// An offset is fixed-point: this many whole bits above the plan's fraction bits. It is two's
/// complement, except in a layer that feeds the scores directly, where it is never negative.
[[nodiscard]] int offset_whole_bits(const LayerPlan& plan);

/// The fields of each filter's memory.
[[nodiscard]] std::vector<std::vector<std::uint32_t>> memory_fields(const LayerPlan& plan);
[[nodiscard]] Sram memory_size(const LayerPlan& plan, int packing);

/// Inputs `write`, `address` and `data`; every word at once on the output `words`. Its flip-flops
/// are in the order of that output.
[[nodiscard]] ModulePtr memory(std::string name, Sram size, Storage storage);
/// The same in latches or in flip-flops, behind a clock gate for the memory and one for each word.
[[nodiscard]] ModulePtr gated_memory(std::string name, Sram size, Storage storage);

/// The load port's address is a filter's number in the whole network above a word's in its memory.
struct LoadPort {
  int word_bits = 1;
  int filter_bits = 1;
  int data_bits = 1;
};

[[nodiscard]] LoadPort load_port(const Plan& plan);

struct MemoryImage {
  std::string path;  // of the memory's instance; macros have none for a filter
  std::uint64_t first_address = 0;
  int bits = 0;
  std::vector<std::uint32_t> words;
  Site site;  // of the memory's unit

  /// As the memory's flip-flops hold it.
  [[nodiscard]] std::vector<bool> state() const;
};

/// Everything there is to load; nothing for fixed weights.
[[nodiscard]] std::vector<MemoryImage> weight_image(const Plan& plan);

struct LoadedState {
  std::string path;  // of a unit
  std::vector<bool> bits;
};

/// The units that hold weights once the image is loaded, as Simulator::set_state takes them.
[[nodiscard]] std::vector<LoadedState> loaded_states(const Plan& plan);

}  // namespace scgen
