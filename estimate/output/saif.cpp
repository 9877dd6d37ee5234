// The SAIF file of a NetlistFiles. OpenSTA 3 annotates pins and not nets, and skips PORT entries,
// so each cell is an INSTANCE with a NET entry for every pin. Nets are there too, for other tools.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <ostream>

#include "scgen/estimate/output/netlist_files.h"

namespace scgen::estimator {
namespace {

constexpr int kLanes = 64;

std::string saif_name(const std::string& name) {
  constexpr std::array<std::string_view, 9> kKeywords{"T0", "T1", "TX",  "TZ",  "TB",
                                                      "TC", "IG", "NET", "PORT"};
  std::string escaped;
  for (const char c : name) {
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_') escaped += '\\';
    escaped += c;
  }
  return std::ranges::count(kKeywords, name) > 0 ? escaped.insert(1, "\\") : escaped;
}

/// The run that the counts are for: the lanes as if one had followed another.
struct Run {
  double cycles = 0;
  std::int64_t duration_ps = 0;

  [[nodiscard]] std::string entry(const std::string& name, Activity activity) const {
    const std::int64_t high = std::llround(static_cast<double>(duration_ps) * activity.duty);
    return fmt::format("    ({} (T0 {}) (T1 {}) (TX 0) (TC {}))\n", saif_name(name),
                       duration_ps - high, high, std::llround(cycles * activity.toggles));
  }
};

void write_pins(std::ostream& out, const Run& run, const CellNetlist& netlist, const Naming& naming,
                const Library& library, const std::vector<Activity>& activity) {
  for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
    const std::vector<Pin>& pins = library.cells[netlist.cells[index].type].pins;
    const BusView nets = netlist.nets_of(netlist.cells[index]);
    out << "  (INSTANCE " << naming.cell(index) << " (NET\n";
    for (std::size_t pin = 0; pin < nets.size(); ++pin) {
      if (pins[pin].role != Pin::Role::state) out << run.entry(pins[pin].name, activity[nets[pin]]);
    }
    out << "  ))\n";
  }
}

}  // namespace

bool NetlistFiles::saif_has_every_pin() const {
  std::size_t cells = top_.netlist->cells.size();
  for (const MappedBlock& block : measured_.blocks) {
    if (block.sram == nullptr) cells += modules_[block.module].netlist->cells.size();
  }
  return cells <= kMostSaifCells;
}

void NetlistFiles::write_saif(std::ostream& out, double clock_ns) const {
  const double cycles = 1.0 * kLanes * measured_.cycles;
  const Run run{cycles, std::llround(cycles * clock_ns * 1e3)};
  const bool whole = saif_has_every_pin();
  const auto write_sheet = [&](const Sheet& sheet, const std::vector<Activity>& activity) {
    out << "  (NET\n";
    for (const Net net : sheet.nets) out << run.entry(sheet.naming.net(net), activity[net]);
    out << "  )\n";
    if (whole) write_pins(out, run, *sheet.netlist, sheet.naming, library_, activity);
  };
  out << fmt::format(
      "(SAIFILE\n(SAIFVERSION \"2.0\")\n(DIRECTION \"backward\")\n(DESIGN \"{0}\")\n"
      "(PROGRAM_NAME \"scgen\")\n(DIVIDER / )\n(TIMESCALE 1 ps)\n(DURATION {1})\n(INSTANCE {0}\n",
      top_.name, run.duration_ps);
  write_sheet(top_, measured_.activity);
  for (std::size_t index = 0; whole && index < measured_.blocks.size(); ++index) {
    const MappedBlock& block = measured_.blocks[index];
    if (block.sram != nullptr || block.outputs.empty()) continue;
    out << "(INSTANCE " << top_.naming.block(index, block.path) << '\n';
    write_sheet(modules_[block.module], measured_.block_activity[block.activity]);
    out << ")\n";
  }
  out << ")\n)\n";
}

}  // namespace scgen::estimator
