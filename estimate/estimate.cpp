#include "scgen/estimate/estimate.h"

#include "scgen/estimate/measure/measurement.h"
#include "scgen/support/error.h"
#include "scgen/support/hash.h"

namespace scgen {

using namespace estimator;

Cost& Cost::operator+=(const Cost& other) {
  area_um2 += other.area_um2;
  internal_uw += other.internal_uw;
  switching_uw += other.switching_uw;
  leakage_uw += other.leakage_uw;
  cells += other.cells;
  glitch_uw += other.glitch_uw;
  wire_uw += other.wire_uw;
  return *this;
}

Cost Cost::times(std::int64_t copies) const {
  const auto n = static_cast<double>(copies);
  return {n * area_um2,   n * internal_uw, n * switching_uw, n * leakage_uw,
          copies * cells, n * glitch_uw,   n * wire_uw};
}

Estimate estimate(const ModulePtr& top, const Conditions& conditions, Method method,
                  const std::optional<Workload>& workload) {
  if (method != Method::roll_up) check_whole_size(*top);  // before the library is read
  const Session session(conditions);
  const auto compute = [&] {
    return session.run([&](const Context& context) {
      return encode(measure(top, context, method, workload).estimate);
    });
  };
  if (workload && workload->fingerprint.empty()) return decode_estimate(compute());
  Hasher key;
  key.add("estimate").add(session.key()).add(fingerprint(*top));
  key.add(std::to_string(static_cast<int>(method)));
  if (workload) {
    key.add(workload->fingerprint)
        .add(workload->description)
        .add(std::to_string(workload->cycles))
        .add(std::to_string(workload->warm_up));
  }
  return decode_estimate(conditions.cache.get(key.hex(), compute));
}

}  // namespace scgen
