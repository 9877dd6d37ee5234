#pragma once

// Values as bytes, for the pipe from a worker and for the cache. Only this build reads them back.
// A struct that holds containers lists its members in `static auto fields(auto& self)`.

#include <cstring>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "scgen/netlist/module.h"
#include "scgen/support/error.h"

namespace scgen::estimator {

/// Calls `plain` on every trivially copyable part and `sized` ahead of every container's elements.
template <class T>
void walk_fields(T& value, const auto& plain, const auto& sized) {
  const auto each = [&](auto&... fields) { (walk_fields(fields, plain, sized), ...); };
  if constexpr (std::is_trivially_copyable_v<T>) {
    plain(value);
  } else if constexpr (std::is_same_v<std::remove_const_t<T>, Port>) {
    each(value.name, value.nets);
  } else if constexpr (requires { value.size(); }) {
    sized(value);
    for (auto& element : value) each(element);
  } else {
    std::apply(each, T::fields(value));
  }
}

template <class T>
[[nodiscard]] std::string pack(const T& value) {
  std::string bytes;
  const auto plain = [&](const auto& part) {
    bytes.append(reinterpret_cast<const char*>(&part), sizeof part);
  };
  walk_fields(value, plain, [&](const auto& container) { plain(container.size()); });
  return bytes;
}

template <class T>
[[nodiscard]] T unpack(std::string_view bytes) {
  const auto plain = [&](auto& part) {
    if (bytes.size() < sizeof part) fail("a worker's result was cut short");
    std::memcpy(&part, bytes.data(), sizeof part);
    bytes.remove_prefix(sizeof part);
  };
  T value;
  walk_fields(value, plain, [&](auto& container) {
    std::size_t size = 0;
    plain(size);
    container.resize(size);
  });
  return value;
}

}  // namespace scgen::estimator
