#include "scgen/estimate/layout/density.h"

#include <Eigen/Core>
#include <numbers>
#include <vector>

#include "scgen/estimate/layout/hypergraph.h"

namespace scgen::estimator {
namespace {

constexpr double kObjectsInBin = 1.5;
constexpr int kFewestBins = 4;
constexpr int kMostBins = 256;

}  // namespace

class DensityField::Grid {
 public:
  Grid(float side_um, std::span<const float> footprints_um2) : footprints_um2_(footprints_um2) {
    // Products are summed in blocks of the caches' sizes, which must not vary with the processor.
    Eigen::setCpuCacheSizes(32 << 10, 512 << 10, 4 << 20);
    const auto objects = std::ranges::count_if(footprints_um2, [](float area) { return area > 0; });
    bins_ = std::clamp(static_cast<int>(std::sqrt(static_cast<double>(objects) / kObjectsInBin)),
                       kFewestBins, kMostBins);
    bin_um = side_um / static_cast<float>(bins_);
    for (const float area : footprints_um2)
      widths_.push_back(std::clamp(std::sqrt(area) / bin_um, 1.0F, static_cast<float>(bins_)));
    cosines_.resize(bins_, bins_);
    response_.resize(bins_, bins_);
    const double step = std::numbers::pi / bins_;
    for (int u = 0; u < bins_; ++u) {
      for (int v = 0; v < bins_; ++v) {
        cosines_(u, v) = static_cast<float>(std::sqrt((u == 0 ? 1.0 : 2.0) / bins_) *
                                            std::cos(step * u * (v + 0.5)));
        response_(u, v) = static_cast<float>(u + v == 0 ? 0 : 1 / (step * step * (u * u + v * v)));
      }
    }
  }

  double update(std::span<const Point> at) {
    Eigen::MatrixXf density = Eigen::MatrixXf::Zero(bins_, bins_);
    for (std::size_t object = 0; object < at.size(); ++object) {
      const float fill = footprints_um2_[object] / (bin_um * bin_um);
      for_each_bin(object, at[object],
                   [&](int x, int y, float share) { density(x, y) += fill * share; });
    }
    // Poisson's equation, with no field across the edges, is diagonal in the cosine transform.
    const Eigen::MatrixXf spectrum =
        (cosines_ * density * cosines_.transpose()).cwiseProduct(response_);
    const Eigen::MatrixXf potential = cosines_.transpose() * spectrum * cosines_;
    slopes_.resize(std::size_t{1} * bins_ * bins_);
    double overflow = 0;
    for (int y = 0; y < bins_; ++y) {
      for (int x = 0; x < bins_; ++x) {
        slopes_[y * bins_ + x] = {
            potential(std::min(x + 1, bins_ - 1), y) - potential(std::max(x - 1, 0), y),
            potential(x, std::min(y + 1, bins_ - 1)) - potential(x, std::max(y - 1, 0))};
        overflow += std::max(0.0, density(x, y) - kTargetDensity / kUtilisation);
      }
    }
    return overflow / (bins_ * bins_);
  }

  [[nodiscard]] Point gradient(std::size_t object, Point at) const {
    Point slope;
    for_each_bin(object, at, [&](int x, int y, float share) {
      slope = slope + share * slopes_[y * bins_ + x];
    });
    return footprints_um2_[object] * bin_um / 2 * slope;
  }

  float bin_um = 0;

 private:
  /// With the share of the object that lies in each. One smaller than a bin is spread over that
  /// much, which keeps the field smooth.
  void for_each_bin(std::size_t object, Point at, const auto& visit) const {
    const float width = widths_[object];
    const float room = static_cast<float>(bins_) - width;
    const float left = std::clamp(at.x / bin_um - width / 2, 0.0F, room);
    const float bottom = std::clamp(at.y / bin_um - width / 2, 0.0F, room);
    const auto overlap = [&](float low, int bin) {
      return std::min(low + width, static_cast<float>(bin + 1)) -
             std::max(low, static_cast<float>(bin));
    };
    const int right = std::min(static_cast<int>(left + width), bins_ - 1);
    const int top = std::min(static_cast<int>(bottom + width), bins_ - 1);
    for (int y = static_cast<int>(bottom); y <= top; ++y) {
      const float row = overlap(bottom, y) / (width * width);
      for (int x = static_cast<int>(left); x <= right; ++x) visit(x, y, row * overlap(left, x));
    }
  }

  std::span<const float> footprints_um2_;
  std::vector<float> widths_;  // in bins
  int bins_ = 0;               // on a side
  Eigen::MatrixXf cosines_;
  Eigen::MatrixXf response_;
  std::vector<Point> slopes_;
};

DensityField::DensityField(float side_um, std::span<const float> footprints_um2)
    : grid_(std::make_unique<Grid>(side_um, footprints_um2)) {}

DensityField::~DensityField() = default;

float DensityField::bin_um() const { return grid_->bin_um; }

double DensityField::update(std::span<const Point> at) { return grid_->update(at); }

Point DensityField::gradient(std::size_t object, Point at) const {
  return grid_->gradient(object, at);
}

}  // namespace scgen::estimator
