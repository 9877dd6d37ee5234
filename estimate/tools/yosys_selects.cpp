#include <kernel/consteval.h>
#include <kernel/sigtools.h>
#include <kernel/yosys.h>

#include <algorithm>

#include "scgen/estimate/tools/yosys_steps.h"

namespace scgen::estimator {
namespace {

namespace rtlil = Yosys::RTLIL;

constexpr int kMostIndexBits = 12;
constexpr std::int64_t kMostChoices = 1 << 24;  // values of the index times bits of the result

class SelectLowering {
 public:
  explicit SelectLowering(rtlil::Module* module)
      : module_(module), same_(module), evaluator_(module) {
    for (rtlil::Cell* cell : module->cells()) {
      if (!cell->type.in("$mul", "$add", "$sub", "$neg", "$not", "$pos")) continue;
      for (const rtlil::SigBit& bit : port(cell, "\\Y")) arithmetic_[bit] = cell;
    }
  }

  /// The select's result, or nothing if it is better left to Yosys.
  rtlil::SigSpec lowered(const rtlil::Cell* select) {
    const int width = select->getPort("\\Y").size();
    index_ = {};
    find_index(port(select, "\\B"), 0);
    index_.sort_and_unify();
    if (index_.empty() || index_.size() > kMostIndexBits ||
        std::int64_t{width} << index_.size() > kMostChoices) {
      return {};
    }
    const std::vector<std::int64_t> offsets = offsets_of(select);
    if (!are_words(offsets)) return {};
    const rtlil::SigSpec source = port(select, "\\A");
    const rtlil::SigBit outside = select->type == "$shiftx" ? rtlil::Sx : rtlil::S0;
    rtlil::SigSpec result;
    for (int bit = 0; bit < width; ++bit) {
      std::vector<rtlil::SigBit> choices;
      for (const std::int64_t offset : offsets) {
        const std::int64_t at = offset + bit;
        choices.push_back(at >= 0 && at < source.size() ? source[static_cast<int>(at)] : outside);
      }
      result.append(decoded(std::move(choices)));
    }
    return result;
  }

 private:
  rtlil::SigSpec port(const rtlil::Cell* cell, const char* name) const {
    return cell->hasPort(name) ? same_(cell->getPort(name)) : rtlil::SigSpec();
  }

  [[nodiscard]] bool is_scaled(const rtlil::SigSpec& term) const {
    const auto found = arithmetic_.find(term[0]);
    return term[0].wire == nullptr || (found != arithmetic_.end() && found->second->type == "$mul");
  }

  /// Looks through arithmetic with constants, and sums of scaled indices, for the bits behind them.
  void find_index(const rtlil::SigSpec& signal, int depth) {
    constexpr int kDeepest = 8;
    Yosys::pool<rtlil::Cell*> behind;
    for (const rtlil::SigBit& bit : signal) {
      if (bit.wire == nullptr) continue;
      const auto found = arithmetic_.find(bit);
      if (found == arithmetic_.end() || depth == kDeepest || !only_scales(found->second)) {
        index_.append(bit);
      } else {
        behind.insert(found->second);
      }
    }
    for (const rtlil::Cell* cell : behind) {
      find_index({port(cell, "\\A"), port(cell, "\\B")}, depth + 1);
    }
  }

  bool only_scales(const rtlil::Cell* cell) const {
    const rtlil::SigSpec a = port(cell, "\\A");
    const rtlil::SigSpec b = port(cell, "\\B");
    return a.is_fully_const() || b.is_fully_const() ||
           (cell->type == "$add" && (is_scaled(a) || is_scaled(b)));
  }

  /// For each value of the index; empty if one cannot be worked out.
  std::vector<std::int64_t> offsets_of(const rtlil::Cell* select) {
    const bool is_signed = select->getParam("\\B_SIGNED").as_bool();
    std::vector<std::int64_t> offsets;
    for (int value = 0; value < 1 << index_.size(); ++value) {
      evaluator_.push();
      evaluator_.set(index_, rtlil::Const(value, index_.size()));
      rtlil::SigSpec offset = select->getPort("\\B");
      const bool known = evaluator_.eval(offset) && offset.is_fully_def();
      evaluator_.pop();
      if (!known) return {};
      offsets.push_back(offset.as_int(is_signed));
    }
    return offsets;
  }

  /// Whether no two are neighbours. Where they are, a shifter is the right circuit.
  static bool are_words(std::vector<std::int64_t> offsets) {
    std::ranges::sort(offsets);
    const auto neighbours = [](std::int64_t a, std::int64_t b) { return b == a + 1; };
    return !offsets.empty() && std::ranges::adjacent_find(offsets, neighbours) == offsets.end();
  }

  /// A write offers one signal or 0. As an AND, all the bits of a word share one decoder.
  rtlil::SigBit decoded(std::vector<rtlil::SigBit> choices) {
    Yosys::pool<rtlil::SigBit> kinds(choices.begin(), choices.end());
    if (kinds.size() != 2 || kinds.erase(rtlil::S0) == 0) return tree(std::move(choices));
    const rtlil::SigBit data = *kinds.begin();
    std::ranges::replace(choices, data, rtlil::SigBit(rtlil::S1));
    return module_->AndGate(NEW_ID, tree(std::move(choices)), data);
  }

  rtlil::SigBit tree(std::vector<rtlil::SigBit> choices) {
    for (const rtlil::SigBit& select : index_) {
      for (std::size_t i = 0; i < choices.size() / 2; ++i) {
        choices[i] = mux(select, choices[2 * i], choices[2 * i + 1]);
      }
      choices.resize(choices.size() / 2);
    }
    return choices[0];
  }

  rtlil::SigBit mux(rtlil::SigBit select, rtlil::SigBit low, rtlil::SigBit high) {
    if (low == high || high == rtlil::Sx) return low;
    if (low == rtlil::Sx) return high;
    const auto key = std::tuple(select, low, high);
    if (muxes_.count(key) == 0) muxes_[key] = module_->MuxGate(NEW_ID, low, high, select);
    return muxes_[key];
  }

  rtlil::Module* module_;
  Yosys::SigMap same_;
  Yosys::ConstEval evaluator_;
  Yosys::dict<rtlil::SigBit, rtlil::Cell*> arithmetic_;  // by their output bits
  Yosys::dict<std::tuple<rtlil::SigBit, rtlil::SigBit, rtlil::SigBit>, rtlil::SigBit> muxes_;
  rtlil::SigSpec index_;
};

std::vector<rtlil::Cell*> selects_in(rtlil::Module* module) {
  std::vector<rtlil::Cell*> cells = module->cells();
  std::erase_if(cells, [](const rtlil::Cell* cell) {
    return !cell->type.in("$shift", "$shiftx") ||
           (cell->type == "$shift" && cell->getParam("\\A_SIGNED").as_bool());
  });
  return cells;
}

}  // namespace

void lower_word_selects(rtlil::Module* top) {
  if (selects_in(top).empty()) return;
  Yosys::Pass::call(Yosys::yosys_design, "opt_expr -mux_undef");
  SelectLowering lowering(top);
  std::vector<std::pair<rtlil::Cell*, rtlil::SigSpec>> results;
  for (rtlil::Cell* select : selects_in(top))
    results.emplace_back(select, lowering.lowered(select));
  for (const auto& [select, result] : results) {
    if (result.empty()) continue;
    top->connect(select->getPort("\\Y"), result);
    top->remove(select);
  }
}

}  // namespace scgen::estimator
