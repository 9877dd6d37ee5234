#include <algorithm>
#include <memory>
#include <unordered_map>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/tools/opensta.h"
#include "scgen/support/process.h"

// OpenSTA's other headers rely on this one.
#include <Machine.hh>
// OpenSTA
#include <ConcreteNetwork.hh>
#include <Corner.hh>
#include <GraphDelayCalc.hh>
#include <Liberty.hh>
#include <Parasitics.hh>
#include <PathEnd.hh>
#include <PathExpanded.hh>
#include <PathRef.hh>
#include <PortDirection.hh>
#include <Sdc.hh>
#include <Search.hh>
#include <Sta.hh>

// Debian's Graph.hh includes a header that its package lacks. This is all that is needed of it.
class sta::Graph {
 public:
  Vertex* pinLoadVertex(const Pin* pin) const;
};

namespace scgen::estimator {
namespace {

constexpr float kNano = 1e-9F;
constexpr float kFemto = 1e-15F;

sta::TransRiseFall* transition(Edge edge) {
  return edge == kRise ? sta::TransRiseFall::rise() : sta::TransRiseFall::fall();
}

/// One netlist in OpenSTA. It builds the network through the API, so no name can upset a parser.
class Timer {
 public:
  Timer(const CellNetlist& netlist, const Library& library)
      : netlist_(netlist),
        library_(library),
        sta_(*sta::Sta::sta()),
        network_(*static_cast<sta::ConcreteNetwork*>(sta_.network())) {
    sta_.setThreadCount(1);
    build();
  }

  Timing run(const Surroundings& surroundings) {
    make_clock(surroundings.clock_ns);
    constrain_inputs(surroundings.inputs);
    constrain_outputs(surroundings.outputs);
    if (surroundings.wires != nullptr) add_parasitics(*surroundings.wires);
    add_wire_loads(surroundings.wire_ff);
    sta_.updateTiming(false);
    Timing timing{.slack_ns = surroundings.clock_ns};
    read_nets(timing);
    for (Net net = 0; net < netlist_.net_count; ++net) {
      if (surroundings.wires != nullptr)
        timing.nets[net].wire_ff = surroundings.wires->capacitance_ff(net);
      if (net < surroundings.wire_ff.size()) timing.nets[net].wire_ff = surroundings.wire_ff[net];
    }
    for (const sta::Pin* output : outputs_) timing.outputs.push_back(signal_at(output));
    if (surroundings.trace.bit >= 0) {
      const sta::PathRef path = latest(outputs_[surroundings.trace.bit], surroundings.trace.edge);
      if (!path.isNull()) read_path(path, timing);
    } else if (sta::PathEnd* end = worst_end()) {
      timing.slack_ns = end->slack(&sta_) / kNano;
      timing.arrival_ns = end->dataArrivalTime(&sta_) / kNano;
      read_path(*end->path(), timing);
    }
    return timing;
  }

 private:
  void build() {
    sta::Cell* design = network_.makeCell(network_.makeLibrary("design", ""), "top", false, "");
    std::vector<std::pair<sta::Port*, Net>> ports;
    const auto declare = [&](BusView nets, sta::PortDirection* direction) {
      for (const Net net : nets) {
        sta::Port* port = network_.makePort(design, fmt::format("p{}", ports.size()).c_str());
        network_.setDirection(port, direction);
        ports.emplace_back(port, net);
      }
    };
    const Bus inputs = netlist_.data_inputs();
    declare(netlist_.clocks, sta::PortDirection::input());
    declare(inputs, sta::PortDirection::input());
    declare(netlist_.output_nets(), sta::PortDirection::output());
    top_ = network_.makeInstance(design, "", nullptr);
    network_.setTopInstance(top_);
    nets_.resize(netlist_.net_count, nullptr);
    network_.addConstantNet(net_for(kZero), sta::LogicValue::zero);
    network_.addConstantNet(net_for(kOne), sta::LogicValue::one);
    for (const auto& [port, net] : ports) {
      sta::Pin* pin = network_.makePin(top_, port, nullptr);
      network_.makeTerm(pin, net_for(net));
      port_nets_[pin] = net;
      (clocks_.size() < netlist_.clocks.size() ? clocks_
       : inputs_.size() < inputs.size()        ? inputs_
                                               : outputs_)
          .push_back(pin);
    }
    pins_.resize(netlist_.pins.size(), nullptr);
    for (std::size_t i = 0; i < netlist_.cells.size(); ++i) place(i);
  }

  sta::Net* net_for(Net net) {
    if (nets_[net] == nullptr) nets_[net] = network_.makeNet(fmt::format("n{}", net).c_str(), top_);
    return nets_[net];
  }

  void place(std::size_t index) {
    const CellUse& use = netlist_.cells[index];
    const Cell& cell = library_.cells[use.type];
    sta::LibertyCell* model = network_.findLibertyCell(cell.name.c_str());
    sta::Instance* instance = network_.makeInstance(model, std::to_string(index).c_str(), top_);
    for (std::size_t pin = 0; pin < cell.pins.size(); ++pin) {
      sta::LibertyPort* port = model->findLibertyPort(cell.pins[pin].name.c_str());
      if (port == nullptr) continue;
      const bool hidden = cell.pins[pin].role == Pin::Role::state;
      pins_[use.first_pin + pin] =
          network_.makePin(instance, reinterpret_cast<sta::Port*>(port),
                           hidden ? nullptr : net_for(netlist_.nets_of(use)[pin]));
    }
  }

  void make_clock(double clock_ns) {
    const auto period = static_cast<float>(clock_ns * 1e-9);
    auto* sources = new sta::PinSet;  // OpenSTA takes both over
    auto* waveform = new sta::FloatSeq;
    for (sta::Pin* pin : clocks_) sources->insert(pin);
    waveform->push_back(0);
    waveform->push_back(period / 2);
    sta_.makeClock("clk", sources, false, period, waveform, nullptr);
    clock_ = sta_.sdc()->findClock("clk");
  }

  void constrain_inputs(std::vector<Signal> signals) {
    if (signals.empty()) {
      for (const Port& port : netlist_.inputs) {
        for (const Net net : port.nets) {
          if (!netlist_.is_clock(net)) signals.push_back(port.name.empty() ? kStatic : Signal{});
        }
      }
    }
    for (std::size_t bit = 0; bit < inputs_.size(); ++bit) {
      for (const Edge edge : {kRise, kFall}) {
        const sta::TransRiseFallBoth* which = transition(edge)->asRiseFallBoth();
        if (const float slew = signals[bit].slew_ns[edge]; slew > 0) {
          sta_.setInputSlew(network_.port(inputs_[bit]), which, sta::MinMaxAll::all(),
                            slew * kNano);
        }
        if (const float arrival = signals[bit].arrival_ns[edge]; arrival > kNever) {
          sta_.setInputDelay(inputs_[bit], which, clock_, transition(kRise), nullptr, false, false,
                             sta::MinMaxAll::all(), true, arrival * kNano);
        }
      }
    }
  }

  void constrain_outputs(const std::vector<Load>& loads) {
    const sta::TransRiseFallBoth* both = sta::TransRiseFallBoth::riseFall();
    for (std::size_t bit = 0; bit < outputs_.size(); ++bit) {
      const Load load = loads.empty() ? kOutputLoad : loads[bit];
      sta::Port* port = network_.port(outputs_[bit]);
      sta_.setPortExtPinCap(port, both, sta::MinMaxAll::all(), load.pin_ff * kFemto);
      sta_.setOutputDelay(outputs_[bit], both, clock_, transition(kRise), nullptr, false, false,
                          sta::MinMaxAll::all(), true, 0);
    }
  }

  void add_wire_loads(std::span<const float> wire_ff) {
    for (Net net = 0; net < wire_ff.size(); ++net) {
      if (wire_ff[net] <= 0 || nets_[net] == nullptr) continue;
      sta_.setNetWireCap(nets_[net], false, sta_.cmdCorner(), sta::MinMaxAll::all(),
                         wire_ff[net] * kFemto);
    }
  }

  /// As reading them from SPEF would.
  void add_parasitics(const Wires& wires) {
    sta_.corners()->makeParasiticAnalysisPtsSingle();
    const sta::ParasiticAnalysisPt* point =
        sta_.cmdCorner()->findParasiticAnalysisPt(sta::MinMax::max());
    sta::Parasitics& parasitics = *sta_.parasitics();
    std::vector<const sta::Pin*> sources(netlist_.net_count, nullptr);
    for (const auto* ports : {&clocks_, &inputs_}) {
      for (const sta::Pin* pin : *ports) sources[port_nets_.at(pin)] = pin;
    }
    for (Net net = 0; net < netlist_.net_count; ++net) {
      const std::span<const WireNode> tree = wires.of(net);
      if (tree.empty()) continue;
      sta::Parasitic* network = parasitics.makeParasiticNetwork(nets_[net], false, point);
      std::vector<sta::ParasiticNode*> nodes;
      for (const double ff : wires.node_capacitances_ff(net)) {
        const WireNode& wire = tree[nodes.size()];
        const auto [cell, pin] = wire.terminal;
        const sta::Pin* end = wire.terminal.is_cell() ? pins_[netlist_.cells[cell].first_pin + pin]
                              : cell == Terminal::kOutput ? outputs_[pin]
                              : cell == Terminal::kSource ? sources[net]
                                                          : nullptr;
        nodes.push_back(end != nullptr ? parasitics.ensureParasiticNode(network, end)
                                       : parasitics.ensureParasiticNode(
                                             network, nets_[net], static_cast<int>(nodes.size())));
        parasitics.incrCap(nodes.back(), static_cast<float>(ff * kFemto), point);
        if (nodes.size() == 1) continue;
        parasitics.makeResistor(nullptr, nodes[wire.parent], nodes.back(),
                                static_cast<float>(wires.resistance_ohm(wire)), point);
      }
    }
  }

  [[nodiscard]] const sta::DcalcAnalysisPt* analysis() const {
    return sta_.cmdCorner()->findDcalcAnalysisPt(sta::MinMax::max());
  }

  [[nodiscard]] float slew_at(const sta::Pin* pin, Edge edge) {
    sta::Vertex* vertex = sta_.graph()->pinLoadVertex(pin);
    if (sta_.search()->isClock(vertex)) return 0;
    return std::max(0.0F, sta_.vertexSlew(vertex, transition(edge), analysis()) / kNano);
  }

  void read_nets(Timing& timing) {
    timing.nets.resize(netlist_.net_count);
    for (const CellUse& use : netlist_.cells) {
      const Cell& cell = library_.cells[use.type];
      for (std::size_t pin = 0; pin < cell.pins.size(); ++pin) {
        if (cell.pins[pin].role == Pin::Role::state) continue;
        NetTiming& net = timing.nets[netlist_.nets_of(use)[pin]];
        const sta::Pin* placed = pins_[use.first_pin + pin];
        for (const Edge edge : {kRise, kFall}) {
          net.slew_ns[edge] = std::max(net.slew_ns[edge], slew_at(placed, edge));
        }
        if (cell.pins[pin].is_output()) {
          net.load_ff = sta_.graphDelayCalc()->loadCap(placed, analysis()) / kFemto;
        }
      }
    }
  }

  sta::PathRef latest(const sta::Pin* pin, Edge edge) {
    sta::PathRef path;
    sta_.vertexWorstArrivalPath(sta_.graph()->pinLoadVertex(pin), transition(edge),
                                sta::MinMax::max(), path);
    return path;
  }

  Signal signal_at(const sta::Pin* pin) {
    Signal signal = kStatic;
    for (const Edge edge : {kRise, kFall}) {
      const sta::PathRef path = latest(pin, edge);
      if (!path.isNull()) signal.arrival_ns[edge] = path.arrival(&sta_) / kNano;
      signal.slew_ns[edge] = slew_at(pin, edge);
    }
    return signal;
  }

  sta::PathEnd* worst_end() {
    const std::unique_ptr<sta::PathEndSeq> ends(sta_.findPathEnds(
        nullptr, nullptr, nullptr, false, nullptr, sta::MinMaxAll::max(), 1, 1, false, -sta::INF,
        sta::INF, true, nullptr, /*setup=*/true, /*hold=*/false, /*recovery=*/true,
        /*removal=*/false, /*clk_gating_setup=*/true, /*clk_gating_hold=*/false));
    return ends->empty() ? nullptr : ends->front();
  }

  /// Its two ends and every cell output between them.
  void read_path(const sta::Path& path, Timing& timing) {
    sta::PathExpanded steps(&path, &sta_);
    for (std::size_t i = steps.startIndex(); i < steps.size(); ++i) {
      const sta::PathRef& step = *steps.path(i);
      const sta::Pin* pin = step.pin(&sta_);
      const float arrival_ns = step.arrival(&sta_) / kNano;
      if (const auto port = port_nets_.find(pin); port != port_nets_.end()) {
        timing.path.push_back({-1, static_cast<int>(port->second), arrival_ns});
        if (const auto input = std::ranges::find(inputs_, pin); input != inputs_.end()) {
          timing.start = {static_cast<int>(input - inputs_.begin()),
                          static_cast<Edge>(step.transition(&sta_)->index())};
        }
      } else if (network_.isDriver(pin) || i + 1 == steps.size()) {
        const int cell = std::stoi(network_.name(network_.instance(pin)));
        const auto first = pins_.begin() + netlist_.cells[cell].first_pin;
        const auto index = static_cast<int>(std::find(first, pins_.end(), pin) - first);
        timing.path.push_back({cell, index, arrival_ns});
      }
    }
  }

  const CellNetlist& netlist_;
  const Library& library_;
  sta::Sta& sta_;
  sta::ConcreteNetwork& network_;
  sta::Instance* top_ = nullptr;
  sta::Clock* clock_ = nullptr;
  std::vector<sta::Net*> nets_;
  std::vector<sta::Pin*> pins_;  // beside CellNetlist::pins
  std::vector<sta::Pin*> clocks_;
  std::vector<sta::Pin*> inputs_;
  std::vector<sta::Pin*> outputs_;
  std::unordered_map<const sta::Pin*, Net> port_nets_;
};

}  // namespace

Timing time_netlist(const CellNetlist& netlist, const Library& library,
                    const Surroundings& surroundings) {
  // In a process of its own, so that this one keeps an OpenSTA that holds only the library.
  return unpack<Timing>(
      run_isolated([&] { return pack(Timer(netlist, library).run(surroundings)); }));
}

}  // namespace scgen::estimator
