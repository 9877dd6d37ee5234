#include <fstream>
#include <set>
#include <sstream>

#include "compat/generators/layer.h"
#include "scgen/flows/design/network_design.h"
#include "scgen/generators/weights/source.h"
#include "scgen/netlist/elaborate.h"
#include "scgen/support/hash.h"
#include "tests/flows/design/typed.h"

namespace scgen {
namespace {

TEST(Verilog, IsTheReleasesByteForByte) {
  const HiddenData hidden;
  std::ifstream table(source_file("tests/flows/design/released_verilog.txt"));
  int designs = 0;
  for (std::string line; std::getline(table, line);) {
    if (line.starts_with('#')) continue;
    const std::size_t gap = line.find(' ');
    const Design design = make_design(typed(line.substr(gap + 1)));
    std::ostringstream out;
    write_verilog(out, *design.top, verilog_options(design, {}));
    const std::string text = out.str();
    EXPECT_EQ(Hasher().add(text.substr(text.find('\n'))).hex().substr(0, gap), line.substr(0, gap))
        << line;
    ++designs;
  }
  EXPECT_GT(designs, 70);
}

TEST(Units, CarryTheLayerFilterAndRoleThatTheirPathsShow) {
  using Role = Site::Role;
  const Design design = make_design(typed("net --topology 6x6,c2k3p2,f3 --layers mux"));
  const std::map<Role, const char*> names{{Role::weights, "weights"},
                                          {Role::selector, "selector"},
                                          {Role::pooling, "pooling"},
                                          {Role::activation, "activation"},
                                          {Role::score, "score"}};
  std::set<Role> seen;
  std::map<std::string, Site> site_at;
  for (const Unit& unit : elaborate(*design.top).units) {
    const Site& site = site_at[unit.path] = unit.site;
    EXPECT_EQ(unit.section, split(unit.path, '.')[0]);
    EXPECT_EQ(site.layer >= 0, unit.path.starts_with("layer")) << unit.path;
    if (!names.contains(site.role)) continue;
    seen.insert(site.role);
    EXPECT_EQ(unit.path,
              fmt::format("layer{}.filter{}.{}{}", site.layer, site.filter, names.at(site.role),
                          site.position < 0 ? "" : std::to_string(site.position)));
  }
  EXPECT_EQ(seen.size(), names.size());
  for (const MemoryImage& memory : weight_image(design.as_network().plan))
    EXPECT_TRUE(site_at.at(memory.path) == memory.site) << memory.path;
}

TEST(ReleasedLayer, IsTheNetworksOwn) {
  const Design design = make_design(typed("net --topology 4x4,c2k3p2"));
  const ModulePtr own = std::ranges::find(design.top->instances, "layer0", &Instance::name)->module;
  Signals available;
  for (const Port& port : own->inputs) available[port.name] = port.nets;
  EXPECT_EQ(fingerprint(*layer_module(design.as_network().plan, 0, available)), fingerprint(*own));
}

TEST(Messages, CallALayerWhatTheReportDoes) {
  const HiddenData hidden;
  EXPECT_REFUSED(make_design(typed("net --topology 6x6,c2k3,c2k9")), "kernel of layer1 is larger");
  EXPECT_REFUSED(make_design(typed("net --topology 6x6,c2k3,f2 --weight-bits 4,1")),
                 "layer1 is split");
  EXPECT_REFUSED(make_design(typed("net --model padded.onnx --layers split,mux,split")),
                 "layer1 has biases");
  EXPECT_REFUSED(make_design(typed("net --model padded.onnx --input-offset 1")),
                 "layer0 pads with zero");
  EXPECT_EQ(layer_label(2, {.name = "head"}), "layer2 ('head')");
}

TEST(Names, AnUnknownOneIsRefused) {
  EXPECT_REFUSED(adder_named("APC"), "unknown adder 'APC'; choose from mux, apc, exact, split");
  EXPECT_REFUSED(storage_named(""), "unknown storage");
  EXPECT_REFUSED(sng_kind_named("sobol"), "unknown kind of SNG");
  for (const char* preset : {"0", "13", "6x", "worst"})
    EXPECT_REFUSED(lenet5_preset(preset), "unknown preset");
  EXPECT_REFUSED(network_parameters("lenet"), "unknown network");
  for (const std::string& name : adder_names()) EXPECT_EQ(name_of(adder_named(name)), name);
  for (const std::string& name : storage_names())
    EXPECT_EQ(storage_kind(storage_named(name)).name, name);
}

}  // namespace
}  // namespace scgen
