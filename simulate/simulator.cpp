#include "scgen/simulate/simulator.h"

#include <cstring>
#include <utility>

#include "scgen/simulate/layout.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

void fill(std::byte* slot, bool value, std::size_t bytes) {
  std::memset(slot, value ? 0xff : 0, bytes);
}

bool is_set(const std::byte* shared_slot) { return *shared_slot != std::byte{0}; }

using Chunk = std::array<std::byte, kChunkBytes>;

const std::array<Chunk, 256>& chunk_of_byte() {
  static const auto chunks = [] {
    std::array<Chunk, 256> all{};
    for (unsigned byte = 0; byte < all.size(); ++byte) {
      for (unsigned bit = 0; bit < 8; ++bit) {
        fill(&all[byte][bit * kSharedSlotBytes], ((byte >> bit) & 1) != 0, kSharedSlotBytes);
      }
    }
    return all;
  }();
  return chunks;
}

}  // namespace

Simulator::Simulator(const Program& program)
    : layout_(program.layout_),
      arena_(layout_->arena_bytes),
      watched_(layout_->calls.size()),
      settled_(layout_->calls.size()),
      last_inputs_(layout_->calls.size()) {
  fill(arena_.get() + layout_->offset[kOne], true, kSharedSlotBytes);
}

void Simulator::set(Net input, std::span<const std::uint64_t> lanes) {
  std::byte* slot = arena_.get() + layout_->offset[input];
  if (layout_->shared[input]) {
    fill(slot, (lanes[0] & 1) != 0, kSharedSlotBytes);
  } else {
    std::memcpy(slot, lanes.data(), std::min<std::size_t>(layout_->slot_bytes, lanes.size_bytes()));
  }
}

void Simulator::set_port(BusView port, std::span<const std::uint64_t> lanes) {
  if (layout_->shared[port[0]]) fail("a shared input has no lanes to set");
  std::memcpy(arena_.get() + layout_->offset[port[0]], lanes.data(),
              std::min(port.size() * layout_->slot_bytes, lanes.size_bytes()));
}

void Simulator::set_all(BusView inputs, std::uint64_t value) {
  for (const Net net : inputs) {
    fill(arena_.get() + layout_->offset[net], (value & 1) != 0,
         layout_->shared[net] ? kSharedSlotBytes : layout_->slot_bytes);
    value >>= 1;
  }
}

void Simulator::set_lane(BusView inputs, int lane, std::uint64_t value) {
  const auto mask = std::byte{1} << (lane % 8);
  for (const Net net : inputs) {
    if (layout_->shared[net]) fail("a shared input has no lanes to set");
    std::byte& byte = arena_.get()[layout_->offset[net] + lane / 8];
    byte = (value & 1) != 0 ? byte | mask : byte & ~mask;
    value >>= 1;
  }
}

std::uint64_t Simulator::get(Net net, int word) const {
  const std::byte* slot = arena_.get() + layout_->offset[net];
  if (layout_->shared[net]) return is_set(slot) ? ~std::uint64_t{0} : 0;
  std::uint64_t lanes = 0;
  std::memcpy(&lanes, slot + sizeof lanes * word, sizeof lanes);
  return lanes;
}

std::uint64_t Simulator::get_lane(BusView nets, int lane) const {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < nets.size(); ++i) {
    value |= ((get(nets[i], lane / 64) >> (lane % 64)) & 1) << i;
  }
  return value;
}

void Simulator::set_state(std::size_t unit, const std::vector<bool>& bits) {
  const auto& call = layout_->calls.at(unit);
  if (bits.size() != call.state_bits) {
    fail("{} holds {} bits, not {}", layout_->design.units[unit].path, call.state_bits,
         bits.size());
  }
  const std::size_t bytes = call.shared ? kSharedSlotBytes : layout_->slot_bytes;
  std::byte* slot = arena_.get() + layout_->arguments[call.arguments + kState];
  for (const bool bit : bits) {
    const std::uint32_t mask = bit ? ~0U : 0;
    for (std::byte* end = slot + bytes; slot < end; slot += sizeof mask)
      std::memcpy(slot, &mask, sizeof mask);
  }
  settled_[unit] = false;
}

std::size_t Simulator::state_bits(std::size_t unit) const {
  return layout_->calls[unit].state_bits;
}

std::uint64_t Simulator::get_state(std::size_t unit, std::size_t bit) const {
  const auto& call = layout_->calls[unit];
  const std::byte* state = arena_.get() + layout_->arguments[call.arguments + kState];
  if (call.shared) return is_set(state + bit * kSharedSlotBytes) ? ~std::uint64_t{0} : 0;
  std::uint64_t lanes = 0;
  std::memcpy(&lanes, state + bit * layout_->slot_bytes, sizeof lanes);
  return lanes;
}

void Simulator::watch(const std::vector<std::size_t>& units, Observer observer) {
  watched_.assign(watched_.size(), false);
  for (const std::size_t unit : units) watched_.at(unit) = true;
  observer_ = std::move(observer);
}

void Simulator::run(std::size_t unit) {
  const auto& call = layout_->calls[unit];
  call.code->run(arena_.get(), layout_->tables.data(), &layout_->arguments[call.arguments],
                 arena_.get() + layout_->scratch);
}

/// Memories are most of a network's flip-flops and hardly ever change. A unit whose state stood
/// still will do nothing new until its inputs change.
void Simulator::run_unless_settled(std::size_t unit) {
  const auto& call = layout_->calls[unit];
  const std::uint64_t inputs = get_lane(layout_->design.units[unit].inputs, 0);
  if (std::exchange(last_inputs_[unit], inputs) != inputs) {
    settled_[unit] = false;
    run(unit);
  } else if (!settled_[unit]) {
    const std::byte* state = arena_.get() + layout_->arguments[call.arguments + kState];
    const std::vector<std::byte> before(state, state + call.state_bits * kSharedSlotBytes);
    run(unit);
    settled_[unit] = std::memcmp(before.data(), state, before.size()) == 0;
  }
}

void Simulator::run_shared() {
  for (std::size_t unit = 0; unit < layout_->calls.size(); ++unit) {
    if (!layout_->calls[unit].shared) continue;
    const Unit& own = layout_->design.units[unit];
    if (layout_->calls[unit].state_bits > 0 && own.inputs.size() <= 64 && !own.module->macro) {
      run_unless_settled(unit);
    } else {
      run(unit);
    }
    if (watched_[unit]) observer_(unit);
  }
}

void Simulator::run_lanes() {
  for (const auto& [from, to] : layout_->widenings) {
    fill(arena_.get() + to, is_set(arena_.get() + from), layout_->slot_bytes);
  }
  for (std::size_t unit = 0; unit < layout_->calls.size(); ++unit) {
    if (layout_->calls[unit].shared) continue;
    run(unit);
    if (watched_[unit]) observer_(unit);
  }
}

void Simulator::step() {
  run_shared();
  run_lanes();
}

SharedValues Simulator::step_shared() {
  run_shared();
  SharedValues values;
  values.reserve(layout_->recorded_chunks.size());
  for (const std::uint32_t chunk : layout_->recorded_chunks) {
    std::byte packed{0};
    for (unsigned bit = 0; bit < 8; ++bit) {
      packed |= arena_.get()[chunk + bit * kSharedSlotBytes] & (std::byte{1} << bit);
    }
    values.push_back(std::to_integer<std::uint8_t>(packed));
  }
  return values;
}

void Simulator::step_lanes(const SharedValues& shared) {
  const auto& chunks = chunk_of_byte();
  std::byte* arena = arena_.get();
  const std::uint32_t* offset = layout_->recorded_chunks.data();
  for (const std::uint8_t byte : shared) {
    std::memcpy(arena + *offset++, chunks[byte].data(), kChunkBytes);
  }
  run_lanes();
}

}  // namespace scgen
