#include "scgen/report/floorplan.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "scgen/report/figure.h"
#include "scgen/report/notation.h"
#include "scgen/report/unicode.h"

namespace scgen {
namespace {

using namespace figure;

constexpr double kTallestFrame = 240;
constexpr double kScaleHeight = 7;
constexpr double kBleed = 0.02;       // closes the seams that gnuplot's rounding leaves
constexpr double kLeastOutlined = 3;  // an outline would hide the shade of a smaller region

/// Ever darker from 0 to 1, so that it also reads in grey.
std::string shade_colour(double shade) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{255, 250, 205}, {253, 195, 100}, {232, 110, 60}, {155, 35, 85}, {40, 10, 70}}};
  const double place = std::clamp(shade, 0.0, 1.0) * (kStops.size() - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(place), kStops.size() - 2);
  std::string colour = "#";
  for (int i = 0; i < 3; ++i) {
    const double level =
        std::lerp(kStops[stop][i], kStops[stop + 1][i], place - static_cast<double>(stop));
    colour += fmt::format("{:02x}", std::lround(level));
  }
  return colour;
}

void add_rectangle(Gnuplot& script, const Box& box, std::string_view style) {
  script.add(fmt::format("set object rectangle from {} to {} front {}",
                         script.at(box.left, box.bottom), script.at(box.right, box.top), style));
}

std::string filled(const std::string& colour, bool outlined) {
  return fmt::format("fc rgb '{}' fs solid {}", colour,
                     outlined ? "border lc rgb '#555555' lw 0.2" : "noborder");
}

/// One side of the floorplan, in the unit that the axes show.
struct Side {
  Axis axis;
  double span;  // of the whole axis
};

Side side_of(const std::vector<double>& edges_um, double unit_um) {
  const double low = std::ranges::min(edges_um) / unit_um;
  const double high = std::ranges::max(edges_um) / unit_um;
  const Axis axis({low, high}, false);
  return {axis, high > low ? (high - low) / (axis.position(high) - axis.position(low)) : 1};
}

/// A region on the page.
struct Patch {
  Box box;
  std::optional<double> shade;
  std::string label;
};

std::optional<Axis> shade_axis(const Plot& plot) {
  std::vector<double> values;
  for (const Region& region : plot.regions) {
    if (Axis::can_show(region.value, plot.log_shade)) values.push_back(region.value);
  }
  if (values.empty()) return std::nullopt;
  if (!plot.log_shade) values.push_back(0);  // so that small differences look small
  return Axis(values, plot.log_shade);
}

std::optional<double> shade_of(double value, const std::optional<Axis>& axis, bool logarithmic) {
  if (!axis || !Axis::can_show(value, false)) return std::nullopt;
  return Axis::can_show(value, logarithmic) ? axis->position(value) : 0;
}

void draw_scale(Gnuplot& script, const Plot& titles, const Axis& axis) {
  constexpr int kSteps = 64;
  const double bottom = x_axis_height(titles);
  const Box bar{0.15 * kFigureWidth, bottom, 0.85 * kFigureWidth, bottom + kScaleHeight};
  for (int i = 0; i < kSteps; ++i) {  // each reaches the end, which leaves no seams
    add_rectangle(script, {bar.x(1.0 * i / kSteps), bar.bottom, bar.right, bar.top},
                  filled(shade_colour((i + 0.5) / kSteps), false));
  }
  for (const Tick& tick : axis.ticks()) {
    const double x = bar.x(axis.position(tick.value));
    script.add(fmt::format("set arrow from {} to {} nohead lc rgb 'black' lw 0.6",
                           script.at(x, bar.bottom), script.at(x, bar.bottom - kGap / 2)));
  }
  label_x_axis(script, titles, axis, bar);
}

/// An outline's label stands in its top left corner, on white.
void label_outlines(Gnuplot& script, const std::vector<Patch>& patches, std::vector<Box>& taken) {
  for (const auto& [box, shade, label] : patches) {
    if (shade || label.empty()) continue;
    const Box place{box.left + 1, box.top - 1 - kLine, box.left + 1 + text_width(label) + kGap / 2,
                    box.top - 1};
    if (place.right > box.right || place.bottom < box.bottom || place.touches(taken)) continue;
    add_rectangle(script, place, filled("#ffffff", false));
    script.label(label, place.x(0.5), place.y(0.5), "center");
    taken.push_back(place);
  }
}

/// A label stands in the middle, upright if need be, where it fits and nothing covers it.
void label_shaded(Gnuplot& script, const std::vector<Patch>& patches, std::vector<Box> taken) {
  for (auto patch = patches.rbegin(); patch != patches.rend(); ++patch) {
    const auto& [box, shade, label] = *patch;
    if (!shade) continue;
    const bool upright = text_width(label) > box.right - box.left;
    const double half_x = (upright ? kFontSize : text_width(label)) / 2;
    const double half_y = (upright ? text_width(label) : kFontSize) / 2;
    const Box place{box.x(0.5) - half_x, box.y(0.5) - half_y, box.x(0.5) + half_x,
                    box.y(0.5) + half_y};
    if (!label.empty() && place.left >= box.left && place.top <= box.top && !place.touches(taken)) {
      script.label(label, box.x(0.5), box.y(0.5),
                   fmt::format("center {} tc rgb '{}'", upright ? "rotate by 90" : "",
                               *shade > 0.6 ? "white" : "black"));
    }
    taken.push_back(box);
  }
}

void draw_patches(Gnuplot& script, const std::vector<Patch>& patches) {
  for (const auto& [box, shade, label] : patches) {
    if (!shade) continue;
    const bool outlined = std::min(box.right - box.left, box.top - box.bottom) >= kLeastOutlined;
    const Box bled{box.left - kBleed, box.bottom - kBleed, box.right + kBleed, box.top + kBleed};
    add_rectangle(script, bled, filled(shade_colour(*shade), outlined));
  }
  for (const Patch& patch : patches) {
    if (!patch.shade) add_rectangle(script, patch.box, "fs empty border lc rgb 'black' lw 0.7");
  }
  std::vector<Box> taken;
  label_outlines(script, patches, taken);
  label_shaded(script, patches, taken);
}

}  // namespace

std::string draw_floorplan(const Plot& plot, PlotFormat format) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Region& region : plot.regions) {
    xs.insert(xs.end(), {region.x_um, region.x_um + region.width_um});
    ys.insert(ys.end(), {region.y_um, region.y_um + region.height_um});
  }
  const Notation length =
      notation_for("µm", {std::ranges::max(xs), std::ranges::max(ys)}, Rounding::parts_of_whole);
  const Side x = side_of(xs, length.factor);
  const Side y = side_of(ys, length.factor);
  const Plot titles{.x_label = "x (" + length.unit + ')', .y_label = "y (" + length.unit + ')'};
  const Plot scale_titles{.x_label = plot.shade_label};
  const std::optional<Axis> shades = shade_axis(plot);

  const double margin = y_axis_width(titles, y.axis);
  const double room = kFigureWidth - margin - 2 * kGap;
  const double scale = std::min(room / x.span, kTallestFrame / y.span);
  const double left = margin + (room - scale * x.span) / 2;
  const double bottom =
      x_axis_height(titles) + (shades ? x_axis_height(scale_titles) + kScaleHeight + kGap : 0);
  const Box frame{left, bottom, left + scale * x.span, bottom + scale * y.span};
  // A whole number of points, since a drawing is stretched to one.
  const double height =
      std::ceil(std::max(frame.top, frame.y(0.5) + text_width(titles.y_label) / 2) + 2 * kGap);

  std::vector<Patch> patches;
  const auto across = [&](double um) { return frame.x(x.axis.position(um / length.factor)); };
  const auto up = [&](double um) { return frame.y(y.axis.position(um / length.factor)); };
  for (const Region& r : plot.regions) {
    patches.push_back(
        {{across(r.x_um), up(r.y_um), across(r.x_um + r.width_um), up(r.y_um + r.height_um)},
         shade_of(r.value, shades, plot.log_shade),
         printable(r.label)});
  }
  Gnuplot script(format, height);
  set_frame(script, frame, height);
  draw_x_axis(script, titles, x.axis, frame);
  draw_y_axis(script, titles, y.axis, frame);
  if (shades) draw_scale(script, scale_titles, *shades);
  draw_patches(script, patches);
  script.add("unset grid\nplot -1");  // out of range: gnuplot draws objects only along with a curve
  return script.run(plot.title);
}

}  // namespace scgen
