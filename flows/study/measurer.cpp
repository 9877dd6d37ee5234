#include "scgen/flows/study/measurer.h"

#include <charconv>
#include <nlohmann/json.hpp>

#include "scgen/support/error.h"
#include "scgen/support/hash.h"
#include "scgen/support/process.h"
#include "scgen/support/progress.h"
#include "scgen/support/text.h"

namespace scgen {

using nlohmann::json;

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
  Progress progress(fmt::format("measuring {} points", pending.size()), pending.size());
  run_workers(
      pending.size(), [&](std::size_t i) { return json_text(pending[i].first->measure()); },
      [&](std::size_t i, const Outcome& outcome) {
        const bool done = outcome.status == Outcome::Status::done;
        if (done) cache_.store(pending[i].second, outcome.text);
        pending[i].first->record =
            done ? json::parse(outcome.text).get<Record>() : Record{.error = outcome.text};
        progress.advance();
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
