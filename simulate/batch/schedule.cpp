// The order of the tasks. A result is read as soon as it can be, while it is in the cache.

#include <algorithm>
#include <bit>
#include <queue>

#include "scgen/simulate/batch/task_writer.h"

namespace scgen {
namespace {

/// Of the state and outputs of units that take turns cycle by cycle. One alone would wait on the
/// chain of logic from its state to its next state.
constexpr std::size_t kTaskBytes = 16 << 10;

using JobId = std::uint32_t;

class Scheduler {
 public:
  Scheduler(Schedule::Tasks& tasks, const Wiring& wiring, TaskWriter& writer)
      : slot_bytes_(tasks.layout->slot_bytes),
        wiring_(wiring),
        writer_(writer),
        jobs_(form_jobs(wiring, pack_units(wiring, slot_bytes_ / tasks.part_bytes))),
        links_(jobs_.size()) {
    link(tasks.layout->calls.size());
  }

  void run() {
    std::vector<JobId> first;
    for (JobId job = 0; job < jobs_.size(); ++job) {
      if (links_[job].waits_for == 0) first.push_back(job);
    }
    make_ready(first);
    while (!ready_.empty() || !ready_gangs_.empty()) ready_.empty() ? add_gang() : add_units();
  }

 private:
  struct Links {
    std::vector<JobId> producers;
    std::vector<JobId> readers;
    std::size_t waits_for = 0;
    std::uint32_t task = 0;
  };

  void link(std::size_t units) {
    std::vector<JobId> job_of(units);
    for (JobId job = 0; job < jobs_.size(); ++job) {
      for (const Pack& pack : jobs_[job].packs) {
        for (const UnitId unit : pack) job_of[unit] = job;
      }
    }
    for (JobId job = 0; job < jobs_.size(); ++job) {
      for (const UnitId unit : jobs_[job].packs[0]) {
        for (const UnitId producer : wiring_.producers(unit)) {
          if (producer == kNever) continue;
          std::vector<JobId>& readers = links_[job_of[producer]].readers;
          if (!readers.empty() && readers.back() == job) continue;
          readers.push_back(job);
          links_[job].producers.push_back(job_of[producer]);
        }
      }
      links_[job].waits_for = links_[job].producers.size();
    }
  }

  void make_ready(std::vector<JobId> jobs) {
    std::ranges::sort(jobs, std::greater());
    for (const JobId job : jobs)
      jobs_[job].is_gang() ? ready_gangs_.push(job) : ready_.push_back(job);
  }

  void add_gang() {
    const JobId job = ready_gangs_.top();
    ready_gangs_.pop();
    finish({job}, writer_.add_gang(jobs_[job].packs));
  }

  void add_units() {
    const auto first_unit = [&] { return jobs_[ready_.back()].packs[0][0]; };
    const UnitId model = first_unit();
    const std::size_t bytes =
        (wiring_.unit(model).output_count + wiring_.state_bits(model)) * slot_bytes_;
    std::vector<JobId> jobs;
    std::vector<Pack> packs;
    do {
      jobs.push_back(ready_.back());
      packs.push_back(jobs_[ready_.back()].packs[0]);
      ready_.pop_back();
    } while (!ready_.empty() && wiring_.run_alike(first_unit(), model) &&
             (jobs.size() + 1) * bytes <= kTaskBytes);
    finish(jobs, writer_.add_units(packs));
  }

  void finish(const std::vector<JobId>& jobs, std::uint32_t task) {
    readers_left_.resize(task + 1);
    std::vector<JobId> ready;
    for (const JobId job : jobs) {
      Links& links = links_[job];
      links.task = task;
      readers_left_[task] += links.readers.size();
      for (const JobId producer : links.producers) {
        if (--readers_left_[links_[producer].task] == 0) writer_.release(links_[producer].task);
      }
      for (const JobId reader : links.readers) {
        if (--links_[reader].waits_for == 0) ready.push_back(reader);
      }
    }
    make_ready(std::move(ready));
  }

  std::size_t slot_bytes_;
  const Wiring& wiring_;
  TaskWriter& writer_;
  std::vector<Job> jobs_;
  std::vector<Links> links_;
  std::vector<std::size_t> readers_left_;  // by task
  std::vector<JobId> ready_;               // the next is last
  /// Gangs make much, so they wait until all else is done, and then keep the design's order.
  std::priority_queue<JobId, std::vector<JobId>, std::greater<>> ready_gangs_;
};

}  // namespace

Schedule::Schedule(const Program& program, std::size_t wanted_lanes, BusView probes) {
  const auto tasks = std::make_shared<Tasks>();
  tasks->layout = program.layout_;
  tasks->part_bytes = std::bit_ceil(std::clamp<std::size_t>(wanted_lanes, 64, program.lanes())) / 8;
  const Wiring wiring(*tasks->layout);
  TaskWriter writer(*tasks, wiring);
  writer.reserve_probes(probes);
  for (const Port& port : program.design().outputs) writer.reserve_probes(port.nets);
  Scheduler(*tasks, wiring, writer).run();
  writer.finish();
  tasks_ = tasks;
}

int Schedule::lanes() const { return static_cast<int>(8 * tasks_->part_bytes); }
std::uint64_t Schedule::operations_per_cycle() const { return tasks_->operations_per_cycle; }

}  // namespace scgen
