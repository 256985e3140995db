#pragma once

#include <map>
#include <memory>
#include <optional>

#include <cmath>
#include "core/assess/advice/planned_views.h"
#include "core/sensors/range_view.h"

namespace boresight::advice {

// Predicts what the solved sensors would measure of a target somewhere else. Each is assumed to do
// as well as it has in this job, and a range sensor to fire the same rays into the same
// surroundings.
class ViewPredictor {
 public:
  explicit ViewPredictor(const Solution& solution);

  // The first so many of these sensors that would see a target are the only ones that count.
  struct Shortlist {
    std::vector<int> sensors;
    size_t most = 0;
  };

  // Of each sensor that would see it from these poses, with this index for its placement.
  std::vector<Observation> Observe(const PlannedView& planned,
                                   const std::vector<Pose>& reference_from_sensor, int placement,
                                   const Shortlist* shortlist = nullptr) const;

  // What a shot would add to Adjustment::information. Nothing unless two sensors would see it.
  std::optional<Eigen::MatrixXd> Information(const PlannedView& planned,
                                             const Shortlist* shortlist = nullptr) const;

  // One cloud's points in the reference frame; none without a range sensor.
  std::vector<Vector3> Surroundings() const;

 private:
  // How well one sensor has measured one target.
  struct NoiseModel {
    const Observation* fullest = nullptr;  // The observation with the most evidence.
    double edge_variance = 0;              // Times the edge's length in radians.
    double edges = 0;                      // In a view, on average.
    double angle_noise = 0;
    double range_noise_m = 0;
    double least_size_rad = HUGE_VAL;  // At which it has found such a target.
  };
  struct Cloud {
    std::shared_ptr<const RangeView> view;
    int shot = 0;
  };

  std::optional<NoiseModel> NoiseOf(int sensor, int target) const;
  // `pose` is sensor_from_target.
  std::optional<Evidence> InImage(int camera, const PlannedView& planned, const Pose& pose,
                                  const NoiseModel& noise) const;
  std::optional<Evidence> InCloud(int sensor, const PlannedView& planned, const Pose& pose,
                                  const NoiseModel& noise) const;
  bool IsHidden(int sensor, const std::vector<Return>& near, double nearest_m) const;

  const Solution& solution_;
  const Rig& rig_;
  const Estimate& estimate_;
  std::map<int, Cloud> clouds_;
  std::map<std::pair<int, int>, NoiseModel> noise_models_;  // By sensor and target.
};

}  // namespace boresight::advice
