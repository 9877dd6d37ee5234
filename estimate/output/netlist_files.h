#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "scgen/estimate/measure/measurement.h"
#include "scgen/netlist/verilog.h"

namespace scgen::estimator {

/// The names of one netlist's nets and instances, none of which collide.
class Naming {
 public:
  /// A port, or a wire for one of a block's output ports.
  struct Vector {
    std::string name;
    std::size_t width = 0;
  };

  explicit Naming(const CellNetlist& netlist);

  /// Names these nets as one wire, unless one of them has a name already.
  void add_wire(BusView nets);
  [[nodiscard]] std::span<const Vector> wires() const {
    return std::span(vectors_).subspan(ports_);
  }
  [[nodiscard]] bool is_in_vector(Net net) const { return places_[net].vector >= 0; }

  [[nodiscard]] std::string net(Net net) const;
  /// An expression for these nets, with ranges where they run on.
  [[nodiscard]] std::string bus(BusView nets) const;
  [[nodiscard]] std::string cell(std::size_t index) const;
  [[nodiscard]] std::string block(std::size_t index, const std::string& path) const;

 private:
  struct Place {
    int vector = -1;
    int bit = 0;
  };

  void add_vector(std::string name, BusView nets);

  std::vector<Vector> vectors_;
  std::size_t ports_ = 0;
  std::vector<Place> places_;
  std::string mark_;  // follows the letter in n7, g7, u7 and w7 if a port has such a name
};

/// Each takes about 300 bytes of a SAIF file.
inline constexpr std::size_t kMostSaifCells = 1'000'000;

/// Writes a Measurement.
class NetlistFiles {
 public:
  NetlistFiles(const Measurement& measured, const Library& library, const Module& source,
               const VerilogOptions& options);

  void write_verilog(std::ostream& out) const;
  void write_saif(std::ostream& out, double clock_ns) const;
  /// Past kMostSaifCells, the file has only the top module's nets.
  [[nodiscard]] bool saif_has_every_pin() const;

 private:
  struct Sheet {
    std::string name;
    const CellNetlist* netlist;
    Naming naming;
    Bus nets;  // those that Verilog shows, the constants aside
  };

  [[nodiscard]] const std::vector<Port>& outputs_of(const MappedBlock& block) const;
  [[nodiscard]] Sheet sheet_of(std::string name, const CellNetlist& netlist) const;
  void write_cells(std::ostream& out, const Sheet& sheet) const;
  void write_block(std::ostream& out, std::size_t index) const;

  const Measurement& measured_;
  const Library& library_;
  const Module& source_;
  const VerilogOptions& options_;
  Sheet top_;
  std::vector<Sheet> modules_;
};

}  // namespace scgen::estimator
