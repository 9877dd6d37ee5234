#include "scgen/generators/block.h"

#include <algorithm>

#include "scgen/generators/blocks/declarations.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

std::vector<Block>& registry() {
  static std::vector<Block> all = [] {
    std::vector<Block> built_in;
    for (const auto& family :
         {converter_blocks(), adder_blocks(), inner_product_blocks(), pooling_blocks(),
          activation_blocks(), feature_extraction_blocks()}) {
      built_in.insert(built_in.end(), family.begin(), family.end());
    }
    return built_in;
  }();
  return all;
}

}  // namespace

int Operand::width() const {
  if (coding == Coding::count) return bits_for(size);
  return coding == Coding::binary || coding == Coding::signed_binary ? size : 1;
}

Parameters Block::all_parameters() const {
  return parameters + Parameters{integer("length", 1, kMaxLength, "1024", "bits in a stream"),
                                 integer("seed", 0, INT32_MAX, "1",
                                         "of the random sources, and of simulated operands")};
}

const std::vector<Block>& blocks() { return registry(); }

const Block* find_block(const std::string& name) {
  const auto found = std::ranges::find(blocks(), name, &Block::name);
  return found != blocks().end() ? &*found : nullptr;
}

void add_block(Block block) {
  if (find_block(block.name) != nullptr) fail("there is already a block named {}", block.name);
  registry().push_back(std::move(block));
}

ModulePtr make_block(const std::string& name, const Values& values) {
  const Block* block = find_block(name);
  if (block == nullptr) refuse("there is no block named '{}'", name);
  return block->build(Settings(block->all_parameters(), values));
}

}  // namespace scgen
