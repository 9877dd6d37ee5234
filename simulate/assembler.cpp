// The x86-64 back end: one vector instruction per step, with values kept in registers.

#include "scgen/simulate/kernel.h"
#include "scgen/support/error.h"

#ifdef __x86_64__

#include <xbyak/xbyak.h>

#include <algorithm>
#include <numeric>

namespace scgen {
namespace {

constexpr int kNone = -1;

using Entry = void(std::byte* arena, const std::uint32_t* tables, const std::uint32_t* arguments,
                   std::byte* scratch, std::byte* state, std::size_t count);

class Assembler : public Xbyak::CodeGenerator {
 public:
  Assembler(const Kernel& kernel, const std::vector<Access>& access, Isa isa)
      : CodeGenerator(4096 + kMostBytesPerStep * kernel.steps.size(), Xbyak::DontSetProtectRWE),
        kernel_(&kernel),
        access_(access),
        ternary_(isa == Isa::avx512),
        shared_(access[kOutputs].shared),
        slot_bytes_(slot_bytes(isa)),
        holder_(ternary_ ? 32 : kOnesRegister, kNever),
        values_(kernel.value_count) {
    enter();
    const auto next = next_uses(kernel);
    for (auto at = static_cast<std::uint32_t>(kernel.steps.size()); at-- > 0;) {
      for (const ValueId input : kernel.steps[at].lut.inputs()) values_[input].next_use = at;
    }
    align(64);
    const void* each_call = getCurr();
    for (std::size_t at = 0; at < kernel.steps.size(); ++at) emit(kernel.steps[at], next[at]);
    add(rdx, static_cast<std::uint32_t>(4 * access.size()));
    dec(r9);
    jnz(each_call);
    leave_function();
    setProtectModeRE();
    values_ = {};
    kernel_ = nullptr;
  }

  [[nodiscard]] std::size_t scratch_bytes() const {
    return std::size_t{spill_slots_} * slot_bytes_;
  }

 private:
  static constexpr std::size_t kMostBytesPerStep = 160;
  static constexpr std::size_t kPrefetchBytes = 6144;
  static constexpr int kOnesRegister = 15;  // AVX2 has no NOT

  struct Value {
    int reg = kNone;
    std::uint32_t spill = kNever;
    std::uint32_t next_use = kNever;
    bool overwritten = false;  // a state bit whose slot now holds the next state
  };

  [[nodiscard]] std::array<Xbyak::Reg64, 6> callee_saved() const {
    return {rbx, rbp, r12, r13, r14, r15};
  }

  [[nodiscard]] Xbyak::Xmm vec(int index) const {
    using Xbyak::Operand;
    return {shared_ ? Operand::XMM : ternary_ ? Operand::ZMM : Operand::YMM, index};
  }

  // The registers of an Entry's parameters: rdi is the arena, rsi the tables, rdx the arguments,
  // rcx the scratch space, r8 the state and r9 the count.
  void point_at(const Xbyak::Reg64& pointer, std::uint32_t argument) {
    mov(pointer.cvt32(), dword[rdx + 4 * argument]);
    if (access_[argument].contiguous) {
      add(pointer, argument == kState ? r8 : rdi);
    } else {
      lea(pointer, ptr[rsi + pointer * 4]);
    }
  }

  void enter() {
    for (const auto& saved : callee_saved()) push(saved);
    if (!ternary_) vpcmpeqd(vec(kOnesRegister), vec(kOnesRegister), vec(kOnesRegister));
    old_state_.assign(kernel_->state_bits, kNever);
    for (ValueId id = 0; id < kernel_->sources.size(); ++id) {
      if (const Slot slot = kernel_->sources[id]; slot.argument == kState)
        old_state_[slot.index] = id;
    }
  }

  /// The first arguments in use keep a pointer register; any others share r15.
  Xbyak::Reg64 pointer_to(std::uint32_t argument) {
    const std::array kept{r10, r11, rbx, rbp, r12, r13, r14};
    const std::size_t at = std::ranges::find(pointed_at_, argument) - pointed_at_.begin();
    const Xbyak::Reg64 pointer = at < kept.size() ? kept[at] : r15;
    if (at < pointed_at_.size()) return pointer;
    if (at < kept.size()) pointed_at_.push_back(argument);
    point_at(pointer, argument);
    return pointer;
  }

  void leave_function() {
    const auto saved = callee_saved();
    std::for_each(saved.rbegin(), saved.rend(), [&](const auto& reg) { pop(reg); });
    vzeroupper();
    ret();
  }

  /// Into rax. Loads set the pace, so choices that follow each other come four at a time, in r15.
  void load_choice(const Xbyak::Reg64& choices, std::uint32_t index) {
    if (index >= choice_ && index < choices_end_) {
      if (index > choice_) shr(r15d, static_cast<int>(8 * (index - choice_)));
    } else {
      mov(r15d, dword[choices + index]);
      choices_end_ = index + 4;
    }
    choice_ = index;
    movzx(eax, r15b);
  }

  /// Valid until the next call, as it may use rax and r15.
  Xbyak::RegExp address(Slot slot) {
    const Xbyak::Reg64 pointer = pointer_to(slot.argument);
    const Access& own = access_[slot.argument];
    if (own.variants > 0) {
      load_choice(pointer, slot.index);
      return r8 + rax * kChoiceUnit + slot.index * own.variants * slot_bytes_;
    }
    if (own.contiguous) return pointer + slot.index * (own.shared ? kSharedSlotBytes : slot_bytes_);
    mov(eax, dword[pointer + 4 * slot.index]);
    return rdi + rax;
  }

  [[nodiscard]] bool needs_broadcast(ValueId id) const {
    return values_[id].spill == kNever && access_[kernel_->sources[id].argument].shared;
  }

  Xbyak::Address memory(ValueId id) {
    if (values_[id].spill != kNever) return ptr[rcx + values_[id].spill * slot_bytes_];
    return ptr[address(kernel_->sources[id])];
  }

  /// Frees the register whose value is needed last (Belady), but none that `step` reads.
  int free_register(const Lut& step) {
    const auto urgency = [&](ValueId id) -> std::int64_t {
      if (id == kNever) return INT64_MIN;
      if (std::ranges::count(step.inputs(), id) > 0) return 0;
      return -std::int64_t{values_[id].next_use} - 1;
    };
    const auto chosen = std::ranges::min_element(holder_, {}, urgency);
    const int reg = static_cast<int>(chosen - holder_.begin());
    if (*chosen == kNever) return reg;
    Value& evicted = values_[*chosen];
    const bool reloadable = *chosen < kernel_->sources.size() && !evicted.overwritten;
    if (!reloadable && evicted.spill == kNever) {
      if (unused_spills_.empty()) unused_spills_.push_back(spill_slots_++);
      evicted.spill = unused_spills_.back();
      unused_spills_.pop_back();
      vmovaps(memory(*chosen), vec(reg));
    }
    evicted.reg = kNone;
    *chosen = kNever;
    return reg;
  }

  void hold(ValueId id, int reg) {
    holder_[reg] = id;
    values_[id].reg = reg;
  }

  Xbyak::Xmm load(ValueId id, const Lut& step) {
    if (values_[id].reg == kNone) {
      const int reg = free_register(step);
      if (needs_broadcast(id)) {
        vpbroadcastd(vec(reg), memory(id));
      } else {
        vmovaps(vec(reg), memory(id));
      }
      hold(id, reg);
    }
    return vec(values_[id].reg);
  }

  [[nodiscard]] bool dies(ValueId id) const { return values_[id].next_use == kNever; }

  void emit(const Step& step, const std::array<std::uint32_t, 3>& next) {
    const Lut& lut = step.lut;
    for (int i = 0; i < lut.arity; ++i) values_[lut.in[i]].next_use = next[i];
    int result = kNone;
    if (step.is_store) {
      emit_store(step);
    } else {
      result = ternary_ ? emit_ternary(lut) : emit_simple(lut);
    }
    for (const ValueId id : lut.inputs()) {
      if (!dies(id)) continue;
      if (values_[id].reg != kNone) holder_[values_[id].reg] = kNever;
      if (values_[id].spill != kNever) unused_spills_.push_back(values_[id].spill);
    }
    if (result != kNone) hold(step.result, result);
  }

  void emit_store(const Step& step) {
    const Xbyak::Xmm value = load(step.lut.in[0], step.lut);
    const ValueId old = step.target.argument == kState ? old_state_[step.target.index] : kNever;
    if (old != kNever && !dies(old)) {
      load(old, step.lut);
      values_[old].overwritten = true;
    }
    if (shared_) {
      vmovd(ptr[address(step.target)], value);
    } else {
      vmovaps(ptr[address(step.target)], value);
      // A network's state outgrows the cache, but it lies in the order of the calls.
      if (old != kNever && !access_[kState].cached)
        prefetcht0(ptr[address(step.target) + kPrefetchBytes]);
    }
  }

  /// VPTERNLOGD overwrites its first operand and can read its third from memory.
  int emit_ternary(const Lut& lut) {
    std::array<int, 3> operand{kNone, kNone, kNone};  // which input each operand is
    for (int i = 0; i < lut.arity; ++i) {
      if (values_[lut.in[i]].reg == kNone && dies(lut.in[i])) operand[2] = i;
    }
    const bool from_memory = operand[2] != kNone;
    for (int i = 0; i < lut.arity; ++i) {
      if (i == operand[2]) continue;
      load(lut.in[i], lut);
      if (dies(lut.in[i])) operand[0] = i;
    }
    const auto reg_of = [&](int i) { return values_[lut.in[i]].reg; };
    const int result = operand[0] != kNone ? reg_of(operand[0]) : free_register(lut);
    for (int i = 0; i < lut.arity; ++i) {
      if (std::ranges::count(operand, i) > 0) continue;
      const int place = operand[1] == kNone ? 1 : operand[2] == kNone ? 2 : 0;
      operand[place] = i;
      if (place == 0) vmovaps(vec(result), vec(reg_of(i)));
    }

    std::uint8_t table = 0;
    for (int row = 0; row < 8; ++row) {
      int own_row = 0;
      for (int place = 0; place < 3; ++place) {
        if (operand[place] != kNone) own_row |= ((row >> (2 - place)) & 1) << operand[place];
      }
      table |= ((lut.table >> own_row) & 1) << row;
    }
    const auto in_register = [&](int place) {
      return vec(operand[place] == kNone ? result : reg_of(operand[place]));
    };
    if (!from_memory) {
      vpternlogd(vec(result), in_register(1), in_register(2), table);
    } else if (const ValueId id = lut.in[operand[2]]; needs_broadcast(id)) {
      vpternlogd(vec(result), in_register(1), ptr_b[address(kernel_->sources[id])], table);
    } else {
      vpternlogd(vec(result), in_register(1), memory(id), table);
    }
    return result;
  }

  int emit_simple(const Lut& lut) {
    const Xbyak::Xmm a = load(lut.in[0], lut);
    const Xbyak::Xmm b = lut.arity == 2 ? load(lut.in[1], lut) : vec(kOnesRegister);
    const auto inputs = lut.inputs();
    const auto dying = std::ranges::find_if(inputs, [&](ValueId id) { return dies(id); });
    const int result = dying != inputs.end() ? values_[*dying].reg : free_register(lut);
    switch (lut.table) {
      case kAnd:
        vpand(vec(result), a, b);
        break;
      case kOr:
        vpor(vec(result), a, b);
        break;
      case kOnlyFirst:
        vpandn(vec(result), b, a);
        break;
      case kOnlySecond:
        vpandn(vec(result), a, b);
        break;
      default:
        vpxor(vec(result), a, b);
    }
    return result;
  }

  const Kernel* kernel_;  // while assembling
  std::vector<Access> access_;
  bool ternary_;
  bool shared_;
  std::uint32_t slot_bytes_;
  std::vector<ValueId> holder_;  // of each vector register
  std::vector<Value> values_;
  std::vector<std::uint32_t> pointed_at_;  // the arguments that keep a register
  std::vector<std::uint32_t> unused_spills_;
  std::uint32_t spill_slots_ = 0;
  std::uint32_t choice_ = 0;  // the lowest byte of r15
  std::uint32_t choices_end_ = 0;
  std::vector<ValueId> old_state_;  // the value that is read from each slot of the state
};

}  // namespace

Executable assemble(const Kernel& kernel, const std::vector<Access>& access, Isa isa) {
  try {
    const auto code = std::make_shared<Assembler>(kernel, access, isa);
    return executable_of(
        [code, entry = code->getCode<Entry*>()](const Calls& calls) {
          entry(calls.arena, calls.tables, calls.arguments, calls.scratch, calls.state,
                calls.count);
        },
        code->scratch_bytes());
  } catch (const Xbyak::Error& error) {
    fail("cannot generate machine code ({}); set SCGEN_ISA=portable", error.what());
  }
}

std::vector<Isa> supported_isas() {
  std::vector<Isa> isas{Isa::portable};
  if (__builtin_cpu_supports("avx2")) isas.push_back(Isa::avx2);
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) {
    isas.push_back(Isa::avx512);
  }
  return isas;
}

}  // namespace scgen

#else

namespace scgen {

Executable assemble(const Kernel&, const std::vector<Access>&, Isa isa) {
  fail("{} needs an x86-64 processor", name_of(isa));
}

std::vector<Isa> supported_isas() { return {Isa::portable}; }

}  // namespace scgen

#endif
