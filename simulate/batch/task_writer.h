#pragma once

#include <map>
#include <span>
#include <tuple>

#include "scgen/simulate/batch/gang.h"
#include "scgen/simulate/batch/tasks.h"
#include "scgen/simulate/batch/wiring.h"

namespace scgen {

/// Turns jobs into tasks in the order given, and finds each net a place in the frame.
class TaskWriter {
 public:
  TaskWriter(Schedule::Tasks& tasks, const Wiring& wiring);

  /// Each returns its task, and adds before it those that prepare its inputs. The packs run
  /// alike, and none feeds another.
  std::uint32_t add_units(std::span<const Pack> packs);
  std::uint32_t add_gang(std::span<const Pack> members);
  /// Later tasks may overwrite this one's outputs, unless they are probed.
  void release(std::uint32_t task);
  /// Keeps the outputs and probes, before any task is added, and lists them, after the last.
  void reserve_probes(BusView nets);
  void finish();

 private:
  struct Place {
    std::uint32_t task = 0;
    std::uint32_t offset = 0;  // in the frame
  };
  struct CompiledGang {
    GangKernels kernels;
    std::vector<const Executable*> members;                                  // by stage
    std::map<std::vector<Access>, std::vector<const Executable*>> variants;  // likewise
  };
  /// A module in one case of its controls.
  struct CompiledCase {
    Kernel kernel;
    std::map<std::vector<Access>, const Executable*> code;
  };
  /// A pack's ports, as arguments.
  struct Ports {
    std::vector<Access> access{{}, {.cached = true}, {}};  // from kOutputs
    std::vector<std::uint32_t> arguments;
    std::vector<std::uint32_t> producers;
  };

  Range allocate(std::size_t bytes);
  Place add(Task task, std::vector<std::uint32_t> producers = {});
  Range record(BusView nets);
  Place spread(BusView nets, std::size_t slot_bytes);
  Place place_of(Net net);
  Place choices(const GangKernels& gang, std::span<const Pack> members);
  void add_lane_port(const Pack& pack, std::size_t port, Ports& ports);
  Ports unit_ports(const Pack& pack);
  const Executable* keep(Executable code);
  const Executable* executable(UnitId unit, std::size_t control_case,
                               const std::vector<Access>& access);
  CompiledGang& compiled_gang(UnitId unit);
  void invoke(Task::Run& run, const Invocation::Cases& code, std::size_t outputs, std::size_t state,
              std::span<const std::uint32_t> ports);
  std::uint32_t conclude(std::span<const Pack> packs, const Task& task,
                         std::vector<std::uint32_t> producers);

  Schedule::Tasks& tasks_;
  const Program::Layout& layout_;
  const Wiring& wiring_;
  std::size_t slot_bytes_;
  std::vector<Place> outputs_;  // of each unit
  std::vector<bool> probed_;    // likewise
  std::vector<bool> kept_;      // of each task
  Bus probes_;
  std::vector<std::uint32_t> gathers_;                      // for the task being written
  std::map<std::size_t, std::vector<std::size_t>> unused_;  // offsets in the frame, by size
  std::map<std::pair<Bus, std::size_t>, Place> spreads_;
  std::map<std::vector<std::uint32_t>, Place> choices_;  // by the members' shared classes
  std::map<std::vector<std::uint32_t>, std::uint32_t> tables_;
  std::map<std::tuple<const Module*, std::vector<std::size_t>, std::size_t>, CompiledCase> cases_;
  std::map<std::pair<const Module*, std::vector<bool>>, CompiledGang> gangs_;
};

}  // namespace scgen
