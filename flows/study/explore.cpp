// The paper's search: keep the configurations within the error budget, halve the length, repeat.

#include <algorithm>
#include <cmath>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/design/design_file.h"
#include "scgen/flows/study/study.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr std::array kObjectives{"error_percent", "area_um2", "energy_nj"};
constexpr std::array kShown{"error_percent", "float_error_percent", "area_um2",
                            "power_uw",      "latency_ns",          "energy_nj"};

struct Candidate {
  DesignSpec spec;
  Figures figures;

  [[nodiscard]] bool kept() const { return figures.values.contains("area_um2"); }
  [[nodiscard]] bool beats(const Candidate& other) const {
    const auto no_worse = [&](const char* key) { return figures[key] <= other.figures[key]; };
    const auto better = [&](const char* key) { return figures[key] < other.figures[key]; };
    return kept() && std::ranges::all_of(kObjectives, no_worse) &&
           std::ranges::any_of(kObjectives, better);
  }
};

/// Options that the user left open range over the usual choices.
DesignSpec search_space(const DesignSpec& design) {
  const DesignSpec first = expand(combinations_of(design).points[0]);
  if (!is_network(first.name)) refuse("explore searches networks; 'scgen sweep' takes a block");
  Values usual{{"layers", "split/exact/apc"}, {"weight-bits", "8/6/4"}};
  if (first.name == "lenet5") {
    usual = {{"layers", "mux,mux,apc/mux,apc,apc/apc,mux,apc/apc,apc,apc"},
             {"pooling", "max,average"},
             {"weight-bits", "7,7,6/5,5,4"}};
  }
  if (first.values.contains("layers") && first.values.at("layers").starts_with("split"))
    usual.erase("pooling");
  std::erase_if(usual, [&](const auto& option) { return first.values.contains(option.first); });
  return design.with(usual);
}

int first_length(const DesignSpec& spec) {
  const DesignSpec expanded = expand(spec);
  return Settings(parameters_of(expanded.name), expanded.values).integer("length");
}

/// One configuration at each length until it fails the budget, as figures "<length>.<key>".
Figures halve(const DesignSpec& configuration, const Settings& settings) {
  Values values{{"split", "validation"}};
  if (settings.has("images")) values["images"] = settings.text("images");
  const Settings how_much(accuracy_parameters("validation"), values);
  Figures all;
  const int first = first_length(configuration);
  for (int length = first; length >= std::min(first, settings.integer("min-length")); length /= 2) {
    const DesignSpec spec = configuration.with({{"length", std::to_string(length)}});
    const auto add = [&](const std::string& what,
                         const std::function<Report(const Design&)>& measure) {
      Figures figures = cached("explore " + what, spec, settings,
                               [&] { return Figures::of(measure(make_design(spec))); });
      for (const auto& [key, value] : figures.values)
        all.values[fmt::format("{}.{}", length, key)] = value;
      append_new(all.notes, figures.notes);
      append_new(all.warnings, figures.warnings);
      return figures;
    };
    const Figures accuracy =
        add("accuracy", [&](const Design& design) { return accuracy_report(design, how_much); });
    if (accuracy["error_percent"] >
        accuracy["float_error_percent"] + settings.real("budget") + 1e-9)
      break;
    add("cost", [&](const Design& design) { return cost_report(design, settings); });
  }
  return all;
}

std::vector<Candidate> candidates(const Combinations& grid, Lab& lab) {
  const Settings& settings = lab.settings();
  std::vector<Candidate> all;
  for (const DesignSpec& configuration : grid.points) {
    const std::string name =
        fmt::format("explore {} --budget {} --min-length {}", configuration.arguments(),
                    settings.text("budget"), settings.text("min-length"));
    const Figures& chain =
        lab.measure(name, configuration, [=] { return halve(configuration, settings); });
    for (int length = first_length(configuration);
         !std::isnan(chain[fmt::format("{}.error_percent", length)]); length /= 2) {
      Candidate& candidate =
          all.emplace_back(Candidate{configuration.with({{"length", std::to_string(length)}})});
      for (const char* key : kShown) {
        if (const double value = chain[fmt::format("{}.{}", length, key)]; !std::isnan(value))
          candidate.figures.values[key] = value;
      }
    }
  }
  return all;
}

Table table_of(std::string key, std::string title, const std::vector<std::string>& options,
               const std::vector<Candidate>& rows) {
  Table table{std::move(key), std::move(title)};
  for (const std::string& name : options)
    table.columns.push_back({replace_all(name, "-", "_"), name});
  table.columns.insert(table.columns.end(), {{"length", "length"},
                                             {kShown[0], "Error", "%"},
                                             {kShown[1], "Float error", "%"},
                                             {kShown[2], "Area", "µm²"},
                                             {kShown[3], "Power", "µW"},
                                             {kShown[4], "Latency", "ns"},
                                             {kShown[5], "Energy", "nJ"}});
  for (const Candidate& candidate : rows) {
    auto& row = table.rows.emplace_back();
    for (const std::string& name : options) row.emplace_back(candidate.spec.values.at(name));
    row.emplace_back(std::stoll(candidate.spec.values.at("length")));
    for (const char* shown : kShown) row.push_back(cell(candidate.figures[shown]));
  }
  return table;
}

void write_design_files(const std::vector<Candidate>& front, const Path& folder, Table& table) {
  const TempDir staged(staging_place(folder));
  table.columns.push_back({"file", "Design file"});
  for (std::size_t i = 0; i < front.size(); ++i) {
    std::string name;
    for (std::size_t column = 0; table.columns[column].key != kShown[0]; ++column) {
      const Value& value = table.rows[i][column];
      name += is_number(value) ? fmt::format("L{}", number_in(value))
                               : Path(std::get<std::string>(value)).filename().string() + '_';
    }
    name = replace_all(name, ",", "-") + ".toml";
    write_file(staged / name, design_file_text(front[i].spec, std::filesystem::absolute(folder)));
    table.rows[i].emplace_back((folder / name).string());
  }
  publish_files(staged, folder);
}

Series series_of(std::string name, const std::vector<Candidate>& candidates) {
  Series series{std::move(name), {}, SeriesStyle::points};
  for (const Candidate& c : candidates) {
    if (c.kept()) series.points.push_back({c.figures["energy_nj"], c.figures["error_percent"]});
  }
  return series;
}

}  // namespace

Report explore(const DesignSpec& design, Lab& lab) {
  Combinations grid = combinations_of(search_space(design));
  if (std::ranges::count(grid.varied, "length") > 0)
    refuse("explore halves --length itself; give only the longest");
  const Path folder = lab.settings().text("out");
  (void)staging_place(folder);
  const std::vector<Candidate> all = candidates(grid, lab);
  std::vector<Candidate> front;
  std::vector<Candidate> others;
  for (const Candidate& c : all) {
    const bool beaten =
        std::ranges::any_of(all, [&](const Candidate& other) { return other.beats(c); });
    (c.kept() && !beaten ? front : others).push_back(c);
  }
  std::ranges::stable_sort(front, {}, [](const Candidate& c) { return c.figures["energy_nj"]; });

  Report report{"Exploration of " + design.name,
                "",
                {},
                {table_of("front", "Pareto front of error, area and energy", grid.varied, front),
                 table_of("others", "Other points; those over the budget were not estimated",
                          grid.varied, others)}};
  report.notes.push_back(
      fmt::format("Errors are on validation images; the budget is {} points above the float model.",
                  lab.settings().text("budget")));
  if (front.empty()) {
    report.warnings.emplace_back(
        "no configuration is within the budget; raise --budget or --length");
  } else {
    write_design_files(front, folder, report.tables[0]);
    report.plots.push_back(
        {"front",
         "Error against energy",
         "Energy an image (nJ)",
         "Validation error (%)",
         true,
         false,
         {series_of("Pareto front", front), series_of("Others within budget", others)}});
  }
  return report;
}

}  // namespace scgen
