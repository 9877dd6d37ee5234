#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <map>
#include <optional>
#include <set>

#include "scgen/estimate/liberty/corner.h"
#include "scgen/estimate/tools/opensta.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

// OpenSTA's other headers rely on this one.
#include <Machine.hh>
// OpenSTA
#include <FuncExpr.hh>
#include <InternalPower.hh>
#include <LeakagePower.hh>
#include <Liberty.hh>
#include <PortDirection.hh>
#include <Report.hh>
#include <Sequential.hh>
#include <Sta.hh>
#include <StaConfig.hh>
#include <TimingArc.hh>
#include <TimingModel.hh>
#include <TimingRole.hh>
#include <Units.hh>

namespace scgen::estimator {
namespace {

constexpr double kNano = 1e-9;
constexpr double kFemto = 1e-15;
constexpr double kMicro = 1e-6;
constexpr int kMaxFunctionPins = 16;

/// What OpenSTA says when it has lost some of a cell's numbers and carries on without them.
constexpr std::array kLossWords{
    "table ",      "not a float", "missing values",    "missing cell",
    "_transition", "model axis",  "port %s not found", "unknown port %s"};

/// Keeps OpenSTA's messages off the terminal, and stops it at a malformed file.
class SilentReport : public sta::Report {
 public:
  const LibertyFile* reading = nullptr;
  std::map<std::string, std::string> faults;  // by cell

  /// From the parser, which would go on with half a library.
  void fileError(const char* /*file*/, int line, const char* /*format*/, ...) override {
    const std::string cell = cell_at(line);
    refuse("OpenSTA cannot parse the library {}{}", reading->path.string(),
           cell.empty() ? "" : " at the cell " + cell);
  }

  /// From the reader. Most, such as a missing threshold, leave a library that works.
  void vfileError(const char* /*file*/, int line, const char* format, va_list args) override {
    const auto says = [text = std::string_view(format)](const char* words) {
      return text.find(words) != std::string_view::npos;
    };
    if (std::ranges::none_of(kLossWords, says)) return;
    std::array<char, 200> message{};
    std::vsnprintf(message.data(), message.size(), format, args);
    std::string fault = one_line(message.data());
    if (fault.ends_with('.')) fault.pop_back();
    faults.try_emplace(cell_at(line), fault);
  }

  void vfileWarn(const char* file, int line, const char* format, va_list args) override {
    vfileError(file, line, format, args);
  }

 protected:
  std::size_t printConsole(const char* /*text*/, std::size_t size) override { return size; }
  std::size_t printErrorConsole(const char* /*text*/, std::size_t size) override { return size; }

 private:
  [[nodiscard]] std::string cell_at(int line) const {
    const auto after = reading->cell_from_line.upper_bound(line);
    return after == reading->cell_from_line.begin() ? "" : std::prev(after)->second;
  }
};

class SilentSta : public sta::Sta {
 protected:
  void makeReport() override { report_ = new SilentReport; }
};

sta::TransRiseFall* transition(Edge edge) {
  return edge == kRise ? sta::TransRiseFall::rise() : sta::TransRiseFall::fall();
}

/// Without the noise that a float adds to the digits in the file.
double as_written(float value) { return std::stod(fmt::format("{}", value)); }

Response response_of(const sta::GateTimingModel& model, const sta::LibertyCell* cell,
                     double slew_ns, double load_ff) {
  float delay = 0;
  float slew = 0;
  model.gateDelay(cell, nullptr, slew_ns * kNano, load_ff * kFemto, 0, false, delay, slew);
  return {delay / kNano, slew / kNano};
}

class CellReader {
 public:
  CellReader(sta::LibertyCell* source, const LibertyFile& file) : source_(source), file_(file) {}

  Cell read(std::string fault) && {
    cell_.fault = std::move(fault);
    cell_.name = source_->name();
    cell_.area_um2 = as_written(source_->area());
    cell_.is_supply = [source = source_](const std::string& pin) {
      return source->findPgPort(pin.c_str()) != nullptr;
    };
    read_pins();
    if (cell_.understood) {
      read_memory();
      for (const int pin : cell_.outputs) read_output(pin);
      read_energies();
      if (file_.has_leakage_unit) read_leakage();
    }
    cell_.barred = bar();
    if (cell_.fault.empty() && cell_.understood && !is_timed()) cell_.fault = "it has no delays";
    return std::move(cell_);
  }

 private:
  [[nodiscard]] bool is_timed() const {
    return std::ranges::all_of(cell_.outputs, [&](int pin) {
      return cell_.inputs.empty() || !cell_.pins[pin].arcs.empty();
    });
  }

  [[nodiscard]] std::string_view bar() const {
    const bool tie = cell_.inputs.empty();
    if (lacks_function_) return kNoFunction;
    if (!cell_.understood || source_->isPad() || source_->isMacro() || cell_.outputs.empty()) {
      return "is no standard logic cell";
    }
    // Libraries mark their tie cells dont_use only to keep them from a mapper.
    if (!tie && source_->dontUse()) return "is marked dont_use";
    if (cell_.area_um2 <= 0 && !cell_.memory) return "has no area";
    if (!is_timed()) return "has no delays";
    return cell_.gates_clock ? kClockGate : "";
  }

  [[nodiscard]] int index_of(const sta::LibertyPort* port) const {
    const auto found = std::ranges::find(ports_, port);
    return found == ports_.end() ? -1 : static_cast<int>(found - ports_.begin());
  }

  void read_pins() {
    for (sta::LibertyCellPortIterator ports(source_); ports.hasNext();) {
      sta::LibertyPort* port = ports.next();
      const sta::PortDirection* direction = port->direction();
      if (direction->isPowerGround()) continue;
      if (port->hasMembers() || direction->isBidirect() || ports_.size() + 1 == kMaxPins) {
        cell_.understood = false;
        return;
      }
      Pin pin{port->name(), Pin::Role::state};
      if (direction->isInput()) {
        pin.role = Pin::Role::input;
        cell_.inputs.push_back(static_cast<int>(ports_.size()));
      } else if (direction->isAnyOutput()) {
        pin.role = Pin::Role::output;
        cell_.outputs.push_back(static_cast<int>(ports_.size()));
      }
      pin.capacitance_ff = std::max(port->capacitance(transition(kRise), sta::MinMax::max()),
                                    port->capacitance(transition(kFall), sta::MinMax::max())) /
                           kFemto;
      ports_.push_back(port);
      cell_.pins.push_back(std::move(pin));
    }
  }

  [[nodiscard]] PinSet pins_in(const sta::FuncExpr* expression) const {
    if (expression == nullptr) return 0;
    if (expression->op() != sta::FuncExpr::op_port) {
      return pins_in(expression->left()) | pins_in(expression->right());
    }
    const int pin = index_of(expression->port());
    return pin < 0 ? 0 : PinSet{1} << pin;
  }

  [[nodiscard]] std::optional<bool> value_of(const sta::FuncExpr* expression, Cube known) const {
    using Expr = sta::FuncExpr;
    if (expression == nullptr) return false;
    const Expr::Operator op = expression->op();
    if (op == Expr::op_one || op == Expr::op_zero) return op == Expr::op_one;
    if (op == Expr::op_port) {
      const PinSet pin = pins_in(expression);
      if (((known.ones | known.zeros) & pin) == 0) return std::nullopt;
      return (known.ones & pin) != 0;
    }
    const std::optional<bool> left = value_of(expression->left(), known);
    if (op == Expr::op_not) return left.has_value() ? std::optional(!*left) : std::nullopt;
    const std::optional<bool> right = value_of(expression->right(), known);
    const bool decisive = op == Expr::op_or;
    if (op != Expr::op_xor && (left == decisive || right == decisive)) return decisive;
    if (!left.has_value() || !right.has_value()) return std::nullopt;
    return op == Expr::op_xor ? *left != *right : !decisive;
  }

  Function function_of(const sta::FuncExpr* expression) {
    const PinSet pins = pins_in(expression);
    if (std::popcount(pins) > kMaxFunctionPins) cell_.understood = false;
    if (!cell_.understood) return {};
    return {pins, [&](Cube known) { return value_of(expression, known); }};
  }

  void read_memory() {
    if (!source_->hasSequentials() && source_->isClockGateLatchPosedge()) read_clock_gate();
    for (sta::LibertyCellSequentialIterator all(source_); all.hasNext();) {
      const sta::Sequential* found = all.next();
      if (cell_.memory || index_of(found->output()) < 0) cell_.understood = false;
      cell_.gates_clock = source_->isClockGate();
      cell_.memory = {found->isLatch(),
                      function_of(found->clock()),
                      function_of(found->data()),
                      function_of(found->clear()),
                      function_of(found->preset()),
                      found->clearPresetOutput() != sta::LogicValue::one,
                      index_of(found->output()),
                      index_of(found->outputInv())};
    }
  }

  /// OpenSTA reads no state tables, but a clock gate's is standard: a latch and an AND.
  void read_clock_gate() {
    PinSet clock = 0;
    PinSet enables = 0;
    for (const int pin : cell_.inputs) {
      (ports_[pin]->isClockGateClockPin() ? clock : enables) |= PinSet{1} << pin;
    }
    if (clock == 0 || cell_.outputs.size() != 1) return;
    const Function enabled(enables, [&](Cube known) -> std::optional<bool> {
      if (known.ones == 0 && known.zeros != enables) return std::nullopt;
      return known.ones != 0;
    });
    const int state = static_cast<int>(cell_.pins.size());
    cell_.pins.push_back({"enabled", Pin::Role::state});
    cell_.memory = {
        .latch = true, .clock = Function(Cube{0, clock}), .data = enabled, .state = state};
    cell_.pins[cell_.outputs[0]].function = Function(Cube{clock | PinSet{1} << state, 0});
    cell_.gates_clock = true;
  }

  void read_output(int index) {
    Pin& pin = cell_.pins[index];
    const sta::LibertyPort* port = ports_[index];
    if (port->function() != nullptr) pin.function = function_of(port->function());
    if (port->function() == nullptr && pin.function.is_zero()) {
      cell_.understood = false;
      lacks_function_ = true;
    }
    for_each_pin(pin.function.support(), [&](int read) {
      const bool stored =
          cell_.memory && (read == cell_.memory->state || read == cell_.memory->inverse);
      if (cell_.pins[read].role == Pin::Role::state && !stored) cell_.understood = false;
    });
    if (port->tristateEnable() != nullptr) {
      pin.floats = function_of(sta::FuncExpr::makeNot(port->tristateEnable()));
    }
    pin.volts = volts_of(port->relatedPowerPin()).value_or(file_.corner.volts) -
                volts_of(port->relatedGroundPin()).value_or(0);
    float limit = 0;
    bool limited = false;
    port->capacitanceLimit(sta::MinMax::max(), limit, limited);
    if (limited) pin.max_load_ff = limit / kFemto;
    for (const int from : cell_.inputs) read_arc(from, index);
  }

  [[nodiscard]] std::optional<double> volts_of(const char* pg_pin) const {
    const sta::LibertyPgPort* supply = pg_pin != nullptr ? source_->findPgPort(pg_pin) : nullptr;
    if (supply == nullptr || supply->voltageName() == nullptr) return std::nullopt;
    const auto mapped = file_.corner.supply_volts.find(supply->voltageName());
    if (mapped == file_.corner.supply_volts.end()) return std::nullopt;
    return mapped->second;
  }

  void read_arc(int from, int to) {
    const sta::TimingArcSetSeq* sets = source_->timingArcSets(ports_[from], ports_[to]);
    if (sets == nullptr) return;
    std::array<std::vector<const sta::GateTimingModel*>, 2> models;
    for (const sta::TimingArcSet* set : *sets) {
      for (const sta::TimingArc* arc : set->arcs()) {
        const auto* model = dynamic_cast<const sta::GateTimingModel*>(arc->model());
        const sta::TransRiseFall* edge = arc->toTrans()->asRiseFall();
        if (model == nullptr || edge == nullptr) continue;
        models[edge->index()].push_back(model);
        if (const sta::TransRiseFall* cause = arc->fromTrans()->asRiseFall()) {
          TimingPath& path = cell_.pins[to].paths.emplace_back(TimingPath{
              from, static_cast<Edge>(cause->index()), static_cast<Edge>(edge->index())});
          if (set->cond() != nullptr) path.when = function_of(set->cond());
          path.delay_ns = [model, source = source_](double slew_ns, double load_ff) {
            return response_of(*model, source, slew_ns, load_ff).delay_ns;
          };
        }
      }
    }
    if (models[kRise].empty() && models[kFall].empty()) return;
    const auto response = [models, source = source_](Edge edge, double slew_ns, double load_ff) {
      Response worst;
      for (const sta::GateTimingModel* model : models[edge]) {
        const Response one = response_of(*model, source, slew_ns, load_ff);
        worst = {std::max(worst.delay_ns, one.delay_ns), std::max(worst.slew_ns, one.slew_ns)};
      }
      return worst;
    };
    cell_.pins[to].arcs.push_back({from, response});
  }

  void read_energies() {
    for (sta::InternalPower* power : *source_->internalPowers()) {
      const int pin = index_of(power->port());
      if (pin < 0) continue;
      Energy energy{index_of(power->relatedPort())};
      if (energy.related >= 0) {
        const sta::TimingArcSetSeq* sets =
            source_->timingArcSets(power->relatedPort(), power->port());
        energy.inverting = sets != nullptr && !sets->empty() &&
                           sets->front()->sense() == sta::TimingSense::negative_unate;
      }
      if (power->relatedPgPin() != nullptr) energy.supply = power->relatedPgPin();
      if (power->when() != nullptr) energy.when = function_of(power->when());
      energy.fj = [power](Edge edge, double slew_ns, double load_ff) {
        return power->power(transition(edge), nullptr, slew_ns * kNano, load_ff * kFemto) / kFemto;
      };
      cell_.pins[pin].energies.push_back(std::move(energy));
    }
  }

  void read_leakage() {
    const auto noted = file_.cells.find(cell_.name);
    std::set<std::string> leaking;
    for (sta::LeakagePower* source : *source_->leakagePowers()) {
      Leakage leakage{function_of(source->when()), source->power() / kMicro};
      leakage.is_default = source->when() == nullptr;
      if (noted != file_.cells.end() &&
          cell_.leakages.size() < noted->second.leakage_supplies.size())
        leakage.supply = noted->second.leakage_supplies[cell_.leakages.size()];
      if (leakage.uw != 0) leaking.insert(leakage.supply);
      cell_.leakages.push_back(std::move(leakage));
    }
    // Zeros throughout, as on a ground pin, say nothing of which states are covered.
    std::erase_if(cell_.leakages, [&](const Leakage& l) { return !leaking.contains(l.supply); });
    float average = 0;
    bool given = false;
    source_->leakagePower(average, given);
    cell_.leakage_uw = given ? average / kMicro : 0;
  }

  sta::LibertyCell* source_;
  const LibertyFile& file_;
  std::vector<sta::LibertyPort*> ports_;
  Cell cell_;
  bool lacks_function_ = false;
};

/// OpenSTA wants a file name, so it gets a file in memory, where the system has those.
sta::LibertyLibrary* parse(sta::Sta& timer, const LibertyFile& file) {
  const int memory = memfd_create("liberty", MFD_CLOEXEC);
  std::string name = fmt::format("/proc/self/fd/{}", memory);
  std::optional<TempDir> folder;
  if (access(name.c_str(), W_OK) != 0) name = folder.emplace() / "cells.lib";
  if (!(std::ofstream(name) << file.text << std::endl)) fail("no room for a copy of the library");

  sta::LibertyLibrary* library =
      timer.readLiberty(name.c_str(), timer.cmdCorner(), sta::MinMaxAll::all(), true);
  close(memory);
  if (library == nullptr) refuse("the library in {} has no name; give it one", file.path.string());
  return library;
}

void describe(Library& library, sta::LibertyLibrary& first, const LibertyCorner& corner) {
  library.corner = in_words(corner);
  library.volts = corner.volts;
  library.time_unit_ns = as_written(first.units()->timeUnit()->scale()) / kNano;
  library.capacitance_unit_ff = as_written(first.units()->capacitanceUnit()->scale()) / kFemto;
  if (library.volts <= 0) {
    refuse("the library {} gives no supply voltage; add nom_voltage to it", first.name());
  }
}

}  // namespace

Library read_liberty(const std::vector<LibertyFile>& files) {
  std::vector<std::string> warnings = check_one_corner(files);
  sta::initSta();
  auto* timer = new SilentSta;  // lives as long as the worker
  sta::Sta::setSta(timer);
  timer->makeComponents();
  timer->setThreadCount(0);  // its one helper thread would not survive a fork

  Library library{.warnings = std::move(warnings)};
  std::vector<std::string> names;
  std::set<std::string> cells;
  auto& report = *static_cast<SilentReport*>(timer->report());
  for (const LibertyFile& file : files) {
    report.reading = &file;
    report.faults = file.faults;
    sta::LibertyLibrary* part = parse(*timer, file);
    if (names.empty()) describe(library, *part, file.corner);
    names.emplace_back(part->name());
    if (!file.has_capacitance_unit) {
      library.warnings.push_back(
          fmt::format("{} gives no capacitive_load_unit, so pF is assumed", names.back()));
    }
    for (sta::LibertyCellIterator all(part); all.hasNext();) {
      sta::LibertyCell* cell = all.next();
      if (cells.insert(cell->name()).second)
        library.cells.push_back(CellReader(cell, file).read(report.faults[cell->name()]));
    }
  }
  library.name = one_line(join(names, " + "));
  std::ranges::sort(library.cells, {}, &Cell::name);
  return library;
}

std::string opensta_version() { return "OpenSTA " STA_VERSION; }

}  // namespace scgen::estimator
