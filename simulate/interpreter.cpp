// The portable back end: a kernel as a table of instructions over temporaries.

#include <cstring>

#include "scgen/simulate/kernel.h"

namespace scgen {
namespace {

using Lanes [[gnu::vector_size(64)]] = std::uint32_t;

enum class Code : std::uint8_t {
  load,
  load_shared,
  load_variant,
  store,
  inv,
  both,
  either,
  differ,
  only_first
};

struct Instruction {
  Code code;
  bool contiguous = false;
  std::uint32_t result = 0;  // a temporary; the one that a store reads
  std::uint32_t a = 0;       // a temporary, or an argument
  std::uint32_t b = 0;       // a temporary, or an index into that argument
  std::uint32_t variants = 0;
};

template <class Word>
void execute(const std::vector<Instruction>& code, const Calls calls) {
  auto* temporary = reinterpret_cast<Word*>(calls.scratch);
  const auto slot = [&](const Instruction& i, std::size_t bytes) {
    const std::uint32_t start = calls.arguments[i.a];
    return (i.a == kState ? calls.state : calls.arena) +
           (i.contiguous ? start + i.b * bytes : calls.tables[start + i.b]);
  };
  for (const Instruction& i : code) {
    Word& result = temporary[i.result];
    std::uint32_t shared = 0;
    switch (i.code) {
      case Code::load:
        std::memcpy(&result, slot(i, sizeof(Word)), sizeof(Word));
        break;
      case Code::load_shared:
        std::memcpy(&shared, slot(i, kSharedSlotBytes), kSharedSlotBytes);
        result = Word{} | shared;
        break;
      case Code::load_variant:
        std::memcpy(&result,
                    calls.state + i.b * i.variants * sizeof(Word) +
                        std::to_integer<std::size_t>(*slot(i, 1)) * kChoiceUnit,
                    sizeof(Word));
        break;
      case Code::store:
        std::memcpy(slot(i, sizeof(Word)), &result, sizeof(Word));
        break;
      case Code::inv:
        result = ~temporary[i.a];
        break;
      case Code::both:
        result = temporary[i.a] & temporary[i.b];
        break;
      case Code::either:
        result = temporary[i.a] | temporary[i.b];
        break;
      case Code::differ:
        result = temporary[i.a] ^ temporary[i.b];
        break;
      case Code::only_first:
        result = temporary[i.a] & ~temporary[i.b];
        break;
    }
  }
}

Instruction logic(std::uint8_t table, std::uint32_t result, std::uint32_t a, std::uint32_t b) {
  switch (table) {
    case kNot:
      return {Code::inv, false, result, a};
    case kAnd:
      return {Code::both, false, result, a, b};
    case kOr:
      return {Code::either, false, result, a, b};
    case kXor:
      return {Code::differ, false, result, a, b};
    case kOnlyFirst:
      return {Code::only_first, false, result, a, b};
    default:
      return {Code::only_first, false, result, b, a};
  }
}

}  // namespace

Executable interpret(const Kernel& kernel, const std::vector<Access>& access) {
  std::vector<Instruction> code;
  std::vector<std::uint32_t> home(kernel.value_count, kNever);
  std::vector<std::uint32_t> unused;
  std::uint32_t temporaries = 0;
  const auto allocate = [&](ValueId value) {
    if (unused.empty()) unused.push_back(temporaries++);
    home[value] = unused.back();
    unused.pop_back();
    return home[value];
  };
  const auto load = [&](ValueId value) {
    if (home[value] != kNever) return;
    const auto [argument, index] = kernel.sources[value];
    const Access& own = access[argument];
    const Code how = own.variants > 0 ? Code::load_variant
                     : own.shared     ? Code::load_shared
                                      : Code::load;
    code.push_back({how, own.contiguous, allocate(value), argument, index, own.variants});
  };

  // All state is read before any is overwritten.
  for (ValueId value = 0; value < kernel.sources.size(); ++value) {
    if (kernel.sources[value].argument == kState) load(value);
  }
  const auto next = next_uses(kernel);
  for (std::size_t at = 0; at < kernel.steps.size(); ++at) {
    const auto& [lut, is_store, result, target] = kernel.steps[at];
    for (const ValueId input : lut.inputs()) load(input);
    for (int i = 0; i < lut.arity; ++i) {
      if (next[at][i] == kNever) unused.push_back(home[lut.in[i]]);
    }
    code.push_back(
        is_store ? Instruction{Code::store, true, home[lut.in[0]], target.argument, target.index}
                 : logic(lut.table, allocate(result), home[lut.in[0]], home[lut.in[1]]));
  }

  const auto run = [code = std::make_shared<const std::vector<Instruction>>(std::move(code)),
                    shared = access[kOutputs].shared, arguments = access.size()](Calls calls) {
    for (; calls.count > 0; --calls.count, calls.arguments += arguments)
      shared ? execute<std::uint32_t>(*code, calls) : execute<Lanes>(*code, calls);
  };
  return executable_of(run, temporaries * sizeof(Lanes));
}

}  // namespace scgen
