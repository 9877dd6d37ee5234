#include "scgen/simulate/batch/task_writer.h"

#include <algorithm>
#include <utility>

#include "scgen/netlist/builder.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

std::size_t whole_lines(std::size_t bytes) {
  return (bytes + kCacheLine - 1) / kCacheLine * kCacheLine;
}

void remove_repeats(std::vector<std::uint32_t>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

}  // namespace

TaskWriter::TaskWriter(Schedule::Tasks& tasks, const Wiring& wiring)
    : tasks_(tasks),
      layout_(*tasks.layout),
      wiring_(wiring),
      slot_bytes_(layout_.slot_bytes),
      outputs_(layout_.calls.size()),
      probed_(layout_.calls.size()) {
  allocate(slot_bytes_);  // offset 0 stays zero, for kZeroSlot
  tasks_.state_of.resize(layout_.calls.size());
  Bus inputs;
  for (const Port& port : layout_.design.inputs) {
    if (!layout_.shared[port.nets[0]]) append(inputs, port.nets);
  }
  const Place first = add({.outputs = allocate(inputs.size() * slot_bytes_)});
  for (std::size_t i = 0; i < inputs.size(); ++i)
    tasks_.inputs[inputs[i]] = first.offset + i * slot_bytes_;
}

Range TaskWriter::allocate(std::size_t bytes) {
  if (std::vector<std::size_t>& unused = unused_[whole_lines(bytes)]; !unused.empty()) {
    const std::size_t first = unused.back();
    unused.pop_back();
    return {first, bytes};
  }
  const std::size_t first = tasks_.frame_bytes;
  tasks_.frame_bytes += whole_lines(bytes);
  if (tasks_.frame_bytes >= INT32_MAX)
    refuse("the design needs more than the simulator's 2 GiB of state");
  return {first, bytes};
}

void TaskWriter::release(std::uint32_t task) {
  const Range& outputs = tasks_.in_order[task].outputs;
  if (!kept_[task]) unused_[whole_lines(outputs.size)].push_back(outputs.first);
}

TaskWriter::Place TaskWriter::add(Task task, std::vector<std::uint32_t> producers) {
  remove_repeats(producers);
  task.producers = {tasks_.producers.size(), producers.size()};
  append(tasks_.producers, producers);
  const Place place{static_cast<std::uint32_t>(tasks_.in_order.size()),
                    static_cast<std::uint32_t>(task.outputs.first)};
  tasks_.in_order.push_back(task);
  kept_.push_back(false);
  return place;
}

Range TaskWriter::record(BusView nets) {
  const std::size_t first = tasks_.recorded.size();
  for (const Net net : nets) tasks_.recorded.push_back(layout_.offset[net]);
  return {first, nets.size()};
}

TaskWriter::Place TaskWriter::spread(BusView nets, std::size_t slot_bytes) {
  const auto [entry, added] = spreads_.try_emplace({Bus(nets.begin(), nets.end()), slot_bytes});
  if (added) {
    entry->second = add({.work = Task::Spread{slot_bytes},
                         .outputs = allocate(nets.size() * slot_bytes),
                         .recorded = record(nets)});
  }
  return entry->second;
}

TaskWriter::Place TaskWriter::place_of(Net net) {
  if (layout_.shared[net]) return spread({&net, 1}, slot_bytes_);
  const UnitId unit = wiring_.driver(net);
  if (unit == kNever) return {0, tasks_.inputs.at(net)};
  Place place = outputs_[unit];
  place.offset += (net - wiring_.unit(unit).first_output) * slot_bytes_;
  return place;
}

/// A byte for each pick: stage after stage, and in each, member after member.
TaskWriter::Place TaskWriter::choices(const GangKernels& gang, std::span<const Pack> members) {
  std::vector<std::uint32_t> classes;
  for (const Pack& member : members) classes.push_back(wiring_.facts(member[0]).shared_class);
  const auto [entry, added] = choices_.try_emplace(classes);
  if (!added) return entry->second;
  const std::size_t planes = gang.variants / 2;
  Bus nets;
  for (std::size_t plane = 0; plane < planes; ++plane) {
    for (const GangStage& stage : gang.stages) {
      for (const Pack& member : members) {
        const Bus& inputs = wiring_.unit(member[0]).inputs;
        for (const Choosers& pick : stage.picks)
          nets.push_back(pick[plane] == kNever ? kZero : inputs[pick[plane]]);
      }
    }
    nets.resize(whole_lines(nets.size()), kZero);
  }
  return entry->second = add({.work = Task::Choose{},
                              .outputs = allocate(nets.size() / planes),
                              .recorded = record(nets)});
}

void TaskWriter::add_lane_port(const Pack& pack, std::size_t port, Ports& ports) {
  const std::size_t parts = slot_bytes_ / tasks_.part_bytes;
  const std::size_t width = wiring_.unit(pack[0]).module->inputs[port].nets.size();
  std::vector<std::uint32_t> offsets(width * parts);
  std::vector<std::uint32_t> producers;
  std::vector<std::uint32_t> table(width);
  bool in_place = true;
  for (std::size_t part = 0; part < pack.size(); ++part) {
    const BusView nets = ports_of(wiring_.unit(pack[part]))[port];
    for (std::size_t bit = 0; bit < width; ++bit) {
      const auto [task, offset] = place_of(nets[bit]);
      if (producers.empty() || producers.back() != task) producers.push_back(task);
      offsets[bit * parts + part] = offset;
      if (part == 0) table[bit] = offset / slot_bytes_ * slot_bytes_;
      in_place &= offset == table[bit] + part * tasks_.part_bytes;
    }
  }
  if (!in_place) {
    const Task::Gather gather{{tasks_.tables.size(), offsets.size()}};
    append(tasks_.tables, offsets);
    const Place row = add({gather, allocate(width * slot_bytes_)}, producers);
    gathers_.push_back(row.task);
    producers = {row.task};
    for (std::size_t bit = 0; bit < width; ++bit) table[bit] = row.offset + bit * slot_bytes_;
  }
  append(ports.producers, producers);

  bool contiguous = true;
  for (std::size_t bit = 0; bit < width; ++bit)
    contiguous &= table[bit] == table[0] + bit * slot_bytes_;
  ports.access.push_back({.contiguous = contiguous});
  if (contiguous) {
    ports.arguments.push_back(table[0]);
    return;
  }
  const auto [entry, added] = tables_.try_emplace(table, tasks_.tables.size());
  if (added) append(tasks_.tables, table);
  ports.arguments.push_back(entry->second);
}

const Executable* TaskWriter::keep(Executable code) {
  tasks_.scratch_bytes = std::max(tasks_.scratch_bytes, code.scratch_bytes);
  return &tasks_.executables.emplace_back(std::move(code));
}

const Executable* TaskWriter::executable(UnitId unit, std::size_t control_case,
                                         const std::vector<Access>& access) {
  const Module& module = *wiring_.unit(unit).module;
  const std::vector<std::size_t>& controls = wiring_.facts(unit).control_ports;
  const auto [entry, added] = cases_.try_emplace({&module, controls, control_case});
  Kernel& kernel = entry->second.kernel;
  if (added && !module.macro) {
    std::vector<TiedPort> tied;
    for (const std::size_t port : controls)
      tied.push_back({port, ((control_case >> tied.size()) & 1) != 0 ? kOne : kZero});
    kernel = make_kernel(module, layout_.isa == Isa::avx512, tied);
  }
  if (control_case == 0) tasks_.operations_per_cycle += kernel.logic_steps;
  const Executable*& code = entry->second.code[access];
  if (code == nullptr) {
    code = keep(module.macro ? macro_executable(*module.macro, access, layout_.isa)
                             : compile(kernel, access, layout_.isa));
  }
  return code;
}

TaskWriter::CompiledGang& TaskWriter::compiled_gang(UnitId unit) {
  const Module& module = *wiring_.unit(unit).module;
  const std::vector<bool>& shared_ports = wiring_.facts(unit).shared_ports;
  const auto [entry, added] = gangs_.try_emplace({&module, shared_ports});
  CompiledGang& gang = entry->second;
  if (!added) return gang;
  gang.kernels = make_gang_kernels(module, shared_ports, layout_.isa);
  std::vector<Access> access = Ports().access;
  access.push_back({.variants = gang.kernels.variants});
  for (const GangStage& stage : gang.kernels.stages)
    gang.members.push_back(keep(compile(stage.member, access, layout_.isa)));
  return gang;
}

void TaskWriter::invoke(Task::Run& run, const Invocation::Cases& code, std::size_t outputs,
                        std::size_t state, std::span<const std::uint32_t> ports) {
  std::vector<Invocation>& all = tasks_.invocations;
  if (run.invocations.size == 0) run.invocations.first = all.size();
  if (run.invocations.size == 0 || all.back().code != code) {
    all.push_back({code, tasks_.arguments.size()});
    ++run.invocations.size;
  }
  ++all.back().count;
  tasks_.arguments.insert(tasks_.arguments.end(), {static_cast<std::uint32_t>(outputs),
                                                   static_cast<std::uint32_t>(state), 0});
  append(tasks_.arguments, ports);
}

TaskWriter::Ports TaskWriter::unit_ports(const Pack& pack) {
  Ports ports;
  for (std::size_t port = 0; const BusView nets : ports_of(wiring_.unit(pack[0]))) {
    if (wiring_.facts(pack[0]).shared_ports[port]) {
      const Place row = spread(nets, kSharedSlotBytes);
      ports.access.push_back({.shared = true});
      ports.arguments.push_back(row.offset);
      ports.producers.push_back(row.task);
    } else {
      add_lane_port(pack, port, ports);
    }
    ++port;
  }
  return ports;
}

std::uint32_t TaskWriter::add_units(std::span<const Pack> packs) {
  const UnitId model = packs[0][0];
  const std::size_t output_bytes = wiring_.unit(model).output_count * slot_bytes_;
  const std::size_t state_bytes = wiring_.state_bits(model) * slot_bytes_;
  const Bus& controls = wiring_.facts(model).controls;
  const Range outputs = allocate(packs.size() * output_bytes);
  const Range state{tasks_.state_bytes, packs.size() * state_bytes};
  tasks_.state_bytes += state.size;

  Task::Run run{.is_macro = wiring_.unit(model).module->macro.has_value()};
  std::vector<std::uint32_t> producers;
  for (std::size_t i = 0; i < packs.size(); ++i) {
    for (std::size_t part = 0; const UnitId unit : packs[i])
      tasks_.state_of[unit] = state.first + i * state_bytes + part++ * tasks_.part_bytes;
    const Ports ports = unit_ports(packs[i]);
    append(producers, ports.producers);
    Invocation::Cases code{};
    for (std::size_t number = 0; number < std::size_t{1} << controls.size(); ++number)
      code[number] = executable(model, number, ports.access);
    invoke(run, code, outputs.first + i * output_bytes, i * state_bytes, ports.arguments);
  }
  return conclude(packs, {run, outputs, record(controls), state}, std::move(producers));
}

std::uint32_t TaskWriter::add_gang(std::span<const Pack> members) {
  const UnitId model = members[0][0];
  CompiledGang& gang = compiled_gang(model);
  const std::vector<GangStage>& stages = gang.kernels.stages;
  const std::size_t output_bytes = wiring_.unit(model).output_count * slot_bytes_;
  const Range outputs = allocate(members.size() * output_bytes);
  Place choice = choices(gang.kernels, members);

  Ports ports{.producers = {choice.task}};
  for (std::size_t port = 0; const bool shared : wiring_.facts(model).shared_ports) {
    if (!shared) add_lane_port(members[0], port, ports);
    ++port;
  }
  std::vector<const Executable*>& variants = gang.variants[ports.access];
  std::size_t variant_bytes = 0;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (i == variants.size())
      variants.push_back(keep(compile(stages[i].variants, ports.access, layout_.isa)));
    variant_bytes = std::max(variant_bytes, stages[i].variants.state_bits * slot_bytes_);
  }

  // The workspace has the variants, and then what each member carries from stage to stage.
  const std::size_t carried_bytes = stages.back().member.state_bits * slot_bytes_;
  tasks_.workspace_bytes =
      std::max(tasks_.workspace_bytes, variant_bytes + members.size() * carried_bytes);
  Task::Run run;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    invoke(run, {variants[i]}, 0, 0, ports.arguments);
    for (std::size_t member = 0; member < members.size(); ++member) {
      invoke(run, {gang.members[i]}, outputs.first + member * output_bytes,
             variant_bytes + member * carried_bytes, {&choice.offset, 1});
      choice.offset += stages[i].picks.size();
    }
    tasks_.operations_per_cycle +=
        stages[i].variants.logic_steps + members.size() * stages[i].member.logic_steps;
  }
  return conclude(members, {run, outputs}, std::move(ports.producers));
}

std::uint32_t TaskWriter::conclude(std::span<const Pack> packs, const Task& task,
                                   std::vector<std::uint32_t> producers) {
  Place place = add(task, std::move(producers));
  for (const Pack& pack : packs) {
    for (std::uint32_t part = 0; part < pack.size(); ++part) {
      outputs_[pack[part]] = {place.task, place.offset + part * tasks_.part_bytes};
      if (probed_[pack[part]]) kept_[place.task] = true;
    }
    place.offset += wiring_.unit(pack[0]).output_count * slot_bytes_;
  }
  for (const std::uint32_t gather : std::exchange(gathers_, {})) release(gather);
  return place.task;
}

void TaskWriter::reserve_probes(BusView nets) {
  append(probes_, nets);
  for (const Net net : nets) {
    if (layout_.shared[net]) continue;
    if (const UnitId unit = wiring_.driver(net); unit != kNever) probed_[unit] = true;
  }
}

void TaskWriter::finish() {
  Bus shared;
  for (const Net net : probes_) {
    const auto [entry, added] = tasks_.probe_of.try_emplace(net, tasks_.probes.size());
    if (!added) {
      tasks_.probes.push_back(tasks_.probes[entry->second]);
    } else if (layout_.shared[net]) {
      tasks_.probes.push_back({static_cast<std::uint32_t>(shared.size()), true});
      shared.push_back(net);
    } else {
      const Place place = place_of(net);
      tasks_.probes.push_back({place.offset});
      tasks_.probed_tasks.push_back(place.task);
    }
  }
  tasks_.shared_probes = record(shared);
  remove_repeats(tasks_.probed_tasks);
  // An odd number of lines spreads one net's frames over the cache's sets.
  tasks_.frame_bytes |= kCacheLine;
}

}  // namespace scgen
