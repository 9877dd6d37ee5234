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
    for (std::size_t at = 0; at < kernel.steps.size(); ++at) emit(kernel.steps[at], next[at]);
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

  // rdi is the arena, rsi the tables, rdx the arguments and rcx the scratch space.
  void point_at(const Xbyak::Reg64& pointer, std::uint32_t argument) {
    mov(pointer.cvt32(), dword[rdx + 4 * argument]);
    lea(pointer, access_[argument].contiguous ? ptr[rdi + pointer] : ptr[rsi + pointer * 4]);
  }

  /// The first arguments keep a pointer register; any others share r15.
  void enter() {
    for (const auto& saved : callee_saved()) push(saved);
    pointers_ = {r8, r9, r10, r11, rbx, rbp, r12, r13, r14};
    pointers_.resize(std::min(pointers_.size(), access_.size()));
    for (std::uint32_t i = 0; i < pointers_.size(); ++i) point_at(pointers_[i], i);
    if (!ternary_) vpcmpeqd(vec(kOnesRegister), vec(kOnesRegister), vec(kOnesRegister));
    first_state_ =
        std::ranges::find(kernel_->sources, kState, &Slot::argument) - kernel_->sources.begin();
  }

  void leave_function() {
    const auto saved = callee_saved();
    std::for_each(saved.rbegin(), saved.rend(), [&](const auto& reg) { pop(reg); });
    vzeroupper();
    ret();
  }

  /// Valid until the next call, as it may use rax and r15.
  Xbyak::RegExp address(Slot slot) {
    const bool kept = slot.argument < pointers_.size();
    const Xbyak::Reg64 pointer = kept ? pointers_[slot.argument] : r15;
    if (!kept) point_at(pointer, slot.argument);
    const auto [shared, contiguous] = access_[slot.argument];
    if (contiguous) return pointer + slot.index * (shared ? kSharedSlotBytes : slot_bytes_);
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
    if (const ValueId old = first_state_ + step.target.index;
        step.target.argument == kState && !dies(old)) {
      load(old, step.lut);
      values_[old].overwritten = true;
    }
    if (shared_) {
      vmovd(ptr[address(step.target)], value);
    } else {
      vmovaps(ptr[address(step.target)], value);
      // A network's state outgrows the cache, but it lies in the order of the calls.
      if (step.target.argument == kState) prefetcht0(ptr[address(step.target) + kPrefetchBytes]);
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
  std::vector<Xbyak::Reg64> pointers_;
  std::vector<std::uint32_t> unused_spills_;
  std::uint32_t spill_slots_ = 0;
  ValueId first_state_ = 0;
};

}  // namespace

Executable assemble(const Kernel& kernel, const std::vector<Access>& access, Isa isa) {
  try {
    const auto code = std::make_shared<Assembler>(kernel, access, isa);
    return {[code, entry = code->getCode<Executable::Signature*>()](auto... all) { entry(all...); },
            code->scratch_bytes()};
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
