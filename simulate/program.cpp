#include <algorithm>
#include <cstdlib>
#include <map>

#include "scgen/netlist/macro.h"
#include "scgen/simulate/layout.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

/// Gives every net a slot and every unit a call.
class Linker {
 public:
  Linker(Program::Layout& layout, Isa isa) : layout_(layout), design_(layout.design), isa_(isa) {
    layout.isa = isa;
    layout.slot_bytes = slot_bytes(isa);
    layout.offset.resize(design_.net_count);
    layout.shared.resize(design_.net_count);
  }

  void link(const std::vector<std::string>& shared_inputs) {
    allocate(1, false);  // offset 0 stays zero, for kZeroSlot
    place(kZero, 2, true, allocate(2, true));
    for (const Port& port : design_.inputs) {
      const bool shared = std::ranges::count(shared_inputs, port.name) > 0;
      place(port.nets[0], port.nets.size(), shared, allocate(port.nets.size(), shared));
    }
    const auto expiring = expiring_after_each_unit();
    for (std::size_t unit = 0; unit < design_.units.size(); ++unit) {
      add_call(design_.units[unit]);
      for (const Unit* dead : expiring[unit]) {
        if (layout_.shared[dead->first_output]) continue;
        unused_rows_[dead->output_count].push_back(layout_.offset[dead->first_output]);
      }
    }
    for (const Port& port : design_.outputs) record_shared(port.nets);
    for (std::uint32_t chunk = 0; chunk < recorded_.size(); ++chunk) {
      if (recorded_[chunk]) layout_.recorded_chunks.push_back(chunk * kChunkBytes);
    }
    layout_.scratch = allocate(0, false);
    layout_.arena_bytes = layout_.scratch + scratch_bytes_;
  }

 private:
  [[nodiscard]] std::uint32_t stride(bool shared) const {
    return shared ? kSharedSlotBytes : layout_.slot_bytes;
  }

  std::uint32_t allocate(std::size_t slots, bool shared) {
    const std::size_t alignment = shared ? kChunkBytes : layout_.slot_bytes;
    const std::size_t start = (end_ + alignment - 1) / alignment * alignment;
    end_ = start + slots * stride(shared);
    if (end_ >= INT32_MAX) refuse("the design needs more than the simulator's 2 GiB of state");
    return start;
  }

  void place(Net first, std::size_t count, bool shared, std::uint32_t offset) {
    for (std::uint32_t i = 0; i < count; ++i) {
      layout_.offset[first + i] = offset + i * stride(shared);
      layout_.shared[first + i] = shared;
    }
  }

  /// Reusing the outputs of units that nothing reads any more keeps the work in the cache.
  [[nodiscard]] std::vector<std::vector<const Unit*>> expiring_after_each_unit() const {
    std::vector<std::uint32_t> last_reader(design_.net_count, 0);
    for (std::uint32_t unit = 0; unit < design_.units.size(); ++unit) {
      for (const Net net : design_.units[unit].inputs) last_reader[net] = unit;
    }
    for (const Port& port : design_.outputs) {
      for (const Net net : port.nets) last_reader[net] = kNever;
    }
    std::vector<std::vector<const Unit*>> expiring(design_.units.size());
    for (std::uint32_t index = 0; index < design_.units.size(); ++index) {
      const Unit& unit = design_.units[index];
      std::uint32_t last = index;
      for (Net i = 0; i < unit.output_count; ++i) {
        last = std::max(last, last_reader[unit.first_output + i]);
      }
      if (last != kNever && unit.output_count > 0) expiring[last].push_back(&unit);
    }
    return expiring;
  }

  void record_shared(BusView nets) {
    for (const Net net : nets) {
      if (!layout_.shared[net]) continue;
      const std::size_t chunk = layout_.offset[net] / kChunkBytes;
      if (chunk >= recorded_.size()) recorded_.resize(2 * chunk + 1);
      recorded_[chunk] = true;
    }
  }

  [[nodiscard]] bool all_shared(BusView nets) const {
    return std::ranges::all_of(nets, [&](Net net) { return layout_.shared[net]; });
  }

  std::uint32_t widened(Net net) {
    const auto [entry, added] = widened_.try_emplace(net);
    if (added) {
      entry->second = allocate(1, false);
      layout_.widenings.push_back({layout_.offset[net], entry->second});
    }
    return entry->second;
  }

  Access add_port(BusView nets) {
    Access access{all_shared(nets)};
    std::vector<std::uint32_t> table;
    table.reserve(nets.size());
    for (const Net net : nets) {
      table.push_back(layout_.shared[net] == access.shared ? layout_.offset[net] : widened(net));
      access.contiguous &= table.back() == table[0] + (table.size() - 1) * stride(access.shared);
    }
    if (access.contiguous) {
      layout_.arguments.push_back(table[0]);
      return access;
    }
    const auto [entry, added] = tables_.try_emplace(table, layout_.tables.size());
    if (added) layout_.tables.insert(layout_.tables.end(), table.begin(), table.end());
    layout_.arguments.push_back(entry->second);
    return access;
  }

  void add_call(const Unit& unit) {
    const auto [known, is_new] = kernels_.try_emplace(unit.module);
    const std::optional<Macro>& macro = unit.module->macro;
    if (is_new && macro) known->second.state_bits = state_bits_of(*macro);
    if (is_new && !macro) known->second = make_kernel(*unit.module, isa_ == Isa::avx512);
    const Kernel& kernel = known->second;
    const bool shared = all_shared(unit.inputs);
    if (!shared) {
      record_shared(unit.inputs);
      layout_.operations_per_cycle += kernel.logic_steps;
    }

    auto& rows = unused_rows_[unit.output_count];
    const bool reuse = !shared && !rows.empty();
    const std::uint32_t outputs = reuse ? rows.back() : allocate(unit.output_count, shared);
    if (reuse) rows.pop_back();
    place(unit.first_output, unit.output_count, shared, outputs);

    const auto first_argument = static_cast<std::uint32_t>(layout_.arguments.size());
    layout_.arguments.insert(layout_.arguments.end(),
                             {outputs, allocate(kernel.state_bits, shared), 0});
    std::vector<Access> access(kFirstPort, {shared});
    BusView rest = unit.inputs;
    for (const Port& port : unit.module->inputs) {
      access.push_back(add_port(rest.first(port.nets.size())));
      rest = rest.subspan(port.nets.size());
    }

    const Executable*& code = variants_[{unit.module, access}];
    if (code == nullptr) {
      code = &layout_.executables.emplace_back(macro ? macro_executable(*macro, access, isa_)
                                                     : compile(kernel, access, isa_));
      scratch_bytes_ = std::max(scratch_bytes_, code->scratch_bytes);
    }
    layout_.calls.push_back({code, first_argument, kernel.state_bits, shared});
  }

  Program::Layout& layout_;
  const Elaboration& design_;
  Isa isa_;
  std::size_t end_ = 0;
  std::size_t scratch_bytes_ = 0;
  std::vector<bool> recorded_;
  std::map<Net, std::uint32_t> widened_;
  std::map<Net, std::vector<std::uint32_t>> unused_rows_;  // by width
  std::map<std::vector<std::uint32_t>, std::uint32_t> tables_;
  std::map<const Module*, Kernel> kernels_;
  std::map<std::pair<const Module*, std::vector<Access>>, const Executable*> variants_;
};

}  // namespace

std::string_view name_of(Isa isa) {
  return isa == Isa::avx512 ? "avx512" : isa == Isa::avx2 ? "avx2" : "portable";
}

Isa default_isa() {
  const std::vector<Isa> isas = supported_isas();
  const char* wanted = std::getenv("SCGEN_ISA");
  if (wanted == nullptr || *wanted == 0) return isas.back();
  std::vector<std::string> names;
  for (const Isa isa : isas) {
    if (name_of(isa) == lower_case(wanted)) return isa;
    names.emplace_back(name_of(isa));
  }
  refuse("SCGEN_ISA is '{}', but this processor runs only {}", wanted, join(names, ", "));
}

Program::Program(ModulePtr top, const std::vector<std::string>& shared_inputs, Isa isa) {
  const auto layout = std::make_shared<Layout>();
  layout->design = elaborate(*top);
  layout->top = std::move(top);
  Linker(*layout, isa).link(shared_inputs);
  layout_ = layout;
}

const Elaboration& Program::design() const { return layout_->design; }
int Program::lanes() const { return static_cast<int>(8 * layout_->slot_bytes); }
std::uint64_t Program::operations_per_cycle() const { return layout_->operations_per_cycle; }

const Bus& Program::port(std::string_view name) const {
  for (const auto* ports : {&design().inputs, &design().outputs}) {
    const auto found = std::ranges::find(*ports, name, &Port::name);
    if (found != ports->end()) return found->nets;
  }
  fail("module {} has no port {}", layout_->top->name, name);
}

}  // namespace scgen
