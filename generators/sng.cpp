#include "scgen/generators/sng.h"

#include "scgen/generators/arithmetic.h"
#include "scgen/support/named.h"

namespace scgen {

const std::vector<std::string>& sng_kind_names() {
  static const std::vector<std::string> names{"comparator", "weighted"};
  return names;
}

SngKind sng_kind_named(const std::string& name) {
  return static_cast<SngKind>(index_named("kind of SNG", sng_kind_names(), name));
}

Bus sng_control(Builder& b, SngKind kind, BusView random) {
  Bus control(random.begin(), random.end());
  if (kind == SngKind::comparator) return control;
  Net none_above = kOne;
  for (std::size_t i = random.size(); i-- > 0;) {
    control[i] = b.and2(none_above, random[i]);
    none_above = b.and2(none_above, b.inv(random[i]));
  }
  return control;
}

Net sng(Builder& b, SngKind kind, BusView value, BusView control) {
  Bus both;
  for (std::size_t i = 0; i < value.size(); ++i) both.push_back(b.and2(value[i], control[i]));
  if (kind == SngKind::weighted) return any_of(b, both);
  Net carry = kZero;
  for (std::size_t i = 0; i < value.size(); ++i) {
    carry = b.or2(both[i], b.and2(b.or2(value[i], control[i]), carry));
  }
  return carry;
}

}  // namespace scgen
