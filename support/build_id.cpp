#include "scgen/support/build_id.h"

#include <link.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "scgen/support/bundled.h"
#include "scgen/support/hash.h"

namespace scgen {
namespace {

using Segment = ElfW(Phdr);

/// The program or a shared library, as it is loaded.
struct Object {
  ElfW(Addr) base;
  std::span<const Segment> segments;

  [[nodiscard]] std::string_view bytes_of(const Segment& segment) const {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    return {reinterpret_cast<const char*>(base + segment.p_vaddr), segment.p_filesz};
  }
  [[nodiscard]] bool holds(ElfW(Addr) address) const {
    return std::ranges::any_of(segments, [&](const Segment& segment) {
      return segment.p_type == PT_LOAD && address - base - segment.p_vaddr < segment.p_memsz;
    });
  }
};

/// The program comes first.
std::vector<Object> loaded_objects() {
  std::vector<Object> objects;
  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t, void* list) {
        static_cast<std::vector<Object>*>(list)->push_back(
            {info->dlpi_addr, {info->dlpi_phdr, info->dlpi_phnum}});
        return 0;
      },
      &objects);
  return objects;
}

/// The hash that the linker took of all it wrote; empty if it was told to take none.
std::string_view linker_hash(const Object& object) {
  for (const Segment& segment : object.segments) {
    if (segment.p_type != PT_NOTE) continue;
    const std::size_t unit = segment.p_align == 8 ? 8 : 4;
    const auto padded = [&](std::size_t size) { return (size + unit - 1) / unit * unit; };
    const std::string_view notes = object.bytes_of(segment);
    ElfW(Nhdr) note{};
    for (std::size_t at = 0; at + sizeof note <= notes.size();) {
      std::memcpy(&note, &notes[at], sizeof note);
      const std::size_t content = padded(at + sizeof note + note.n_namesz);
      if (note.n_type == NT_GNU_BUILD_ID && notes.substr(at + sizeof note).starts_with("GNU"))
        return notes.substr(content, note.n_descsz);
      at = padded(content + note.n_descsz);
    }
  }
  return {};
}

void add_code(Hasher& hasher, const Object& object) {
  if (const std::string_view hash = linker_hash(object); !hash.empty()) {
    hasher.add(hash);
    return;
  }
  for (const Segment& segment : object.segments) {
    if (segment.p_type == PT_LOAD && (segment.p_flags & PF_W) == 0)
      hasher.add(object.bytes_of(segment));
  }
}

}  // namespace

const std::string& build_id() {
  static const std::string id = [] {
    const std::vector<Object> objects = loaded_objects();
    Hasher hasher;
    add_code(hasher, objects.front());
    for (const Object& library : std::span(objects).subspan(1)) {
      if (library.holds(reinterpret_cast<ElfW(Addr)>(&add_code))) add_code(hasher, library);
    }
    return hasher.add(bundle_id()).hex();
  }();
  return id;
}

}  // namespace scgen
