#include "scgen/flows/study/measurer.h"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <utility>

#include "scgen/support/error.h"
#include "scgen/support/hash.h"
#include "scgen/support/process.h"
#include "scgen/support/progress.h"
#include "scgen/support/shuffle.h"
#include "scgen/support/text.h"

namespace scgen {

using nlohmann::json;

namespace {

constexpr std::size_t kStepsInPoint = 1000;

/// In a worker process, which measures one point.
struct {
  Progress* progress = nullptr;
  std::size_t steps = 0;
} this_point;

std::string measure_in_worker(const StudyPoint& point, Progress& progress) {
  this_point = {&progress};
  try {
    std::string text = json_text(point.measure());
    report_share_done(1);
    return text;
  } catch (...) {
    report_share_done(1);
    throw;
  }
}

}  // namespace

void report_share_done(double share) {
  const auto steps = static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * kStepsInPoint);
  if (this_point.progress == nullptr || steps <= this_point.steps) return;
  this_point.progress->advance(steps - std::exchange(this_point.steps, steps));
}

Shard Shard::parse(const std::string& text) {
  const auto parts = split(text, '/');
  std::array<std::size_t, 2> numbers{};
  bool valid = parts.size() == 2;
  for (std::size_t i = 0; valid && i < 2; ++i) {
    const char* end = parts[i].data() + parts[i].size();
    const auto parsed = std::from_chars(parts[i].data(), end, numbers[i]);
    valid = parsed.ec == std::errc() && parsed.ptr == end;
  }
  if (!valid || numbers[1] == 0 || numbers[0] > numbers[1])
    refuse("--shard takes I/N with I at most N, such as 2/8, not '{}'", text);
  return {numbers[0] % numbers[1], numbers[1]};
}

Cache cache_of(const Settings& settings) {
  return settings.flag("no-cache") ? Cache() : Cache::standard();
}

Measurer::Measurer(const Settings& settings)
    : settings_key_(as_arguments(point_settings(settings).given())),
      inputs_(settings),
      cache_(cache_of(settings)) {}

void Measurer::measure(const StudyPoints& points, const Shard& shard) {
  std::vector<std::pair<StudyPoint*, std::string>> pending;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i % shard.count != shard.index) continue;
    std::string key = key_of(*points[i]);
    if (const auto found = cache_.find(key)) {
      points[i]->record = json::parse(*found).get<Record>();
    } else {
      pending.emplace_back(points[i].get(), std::move(key));
    }
  }
  // Points grow along a study's lists. In a mixed order, those done tell how long the rest take.
  shuffle(pending, Random(1));
  Progress progress(
      fmt::format("measuring {} point{}", pending.size(), pending.size() == 1 ? "" : "s"),
      pending.size() * kStepsInPoint, Progress::Shown::in_logs_too);
  run_workers(
      pending.size(), [&](std::size_t i) { return measure_in_worker(*pending[i].first, progress); },
      [&](std::size_t i, const Outcome& outcome) {
        const bool done = outcome.status == Outcome::Status::done;
        if (done) cache_.store(pending[i].second, outcome.text);
        pending[i].first->record =
            done ? json::parse(outcome.text).get<Record>() : Record{.error = outcome.text};
      });
}

Record Measurer::measure(const StudyPoint& point) {
  return json::parse(cache_.get(key_of(point), [&] { return json_text(point.measure()); }));
}

Digests Measurer::digests(const StudyPoints& points) {
  std::map<std::string, Hasher> hashers;
  for (const auto& point : points) {
    for (const auto& [name, digest] : inputs_.of(point->spec, point->work))
      hashers[name].add(digest);
  }
  Digests all;
  for (auto& [name, hasher] : hashers) all[name] = hasher.hex();
  return all;
}

std::string Measurer::key_of(const StudyPoint& point) {
  Hasher hasher;
  hasher.add(point.name).add(point.spec.arguments()).add(settings_key_);
  for (const auto& [name, digest] : inputs_.of(point.spec, point.work))
    hasher.add(name).add(digest);
  return hasher.hex();
}

}  // namespace scgen
