#pragma once

// Nuisance parameters: the ways in which sensors and targets may differ from what the job states.
// Each is zero if they do not.

#include <Eigen/Core>
#include <compare>
#include <map>
#include <vector>

namespace boresight {

// A quantity has one meaning and one unit, whichever sensor or target owns it.
enum class Quantity {
  // Of a range sensor.
  kRangeOffsetM,       // How much too long it reads.
  kBeamDivergenceRad,  // Half of it: the angle by which silhouettes seem to lie outside a target.
  kBeamApertureM,      // The beam's radius at the sensor, which adds a length to silhouettes.
  kRingOffsetsM,       // How much longer each of its rings reads, beyond kRangeOffsetM.
  kDarkRangeWalkM,     // How much longer it reads on black than on white.
  // Of a camera.
  kFocalScale,   // The relative error of both focal lengths.
  kEdgeShiftPx,  // How far silhouettes seem to lie outside a target.
  kLens,         // The kLensTerms of a LensVector.
  // Of a target.
  kTargetScale,  // The relative errors of the three lengths of TargetModel::size_m.
  kPrintShape,   // The kPrintShapeTerms of a board's print, while a lens is free.
};

// Names a parameter block.
struct BlockId {
  Quantity quantity;
  int owner = 0;  // The index of a sensor or of a target.

  auto operator<=>(const BlockId&) const = default;
};

// A zero-mean Gaussian prior on one value of a block. A sigma of zero keeps the value at zero.
struct Prior {
  // When the value is held at zero in the adjustment that gives the reported poses. Its prior still
  // counts in their covariance.
  enum class Hold { kNever, kUnlessRejected, kAlways };

  double sigma = 0;  // How wrong a careful measurement or a sound sensor can be.
  // For a stated value that is tested: a sigma so wide that the data alone decide. Otherwise zero.
  double rejected_sigma = 0;
  Hold hold = Hold::kNever;
};

// The blocks whose stated value of zero is taken to be wrong, in the order in which that was found.
using Rejections = std::vector<BlockId>;

bool Contains(const Rejections& rejections, const BlockId& id);

// The values and priors of a job's blocks. Vectors and matrices over all of them, such as their
// covariance, have the blocks in the order in which they were added, and are indexed with Span.
class NuisanceParameters {
 public:
  struct Block {
    BlockId id;
    std::vector<Prior> priors;  // One for each value.

    bool IsTested() const;
  };
  using Indices = decltype(Eigen::seqN(Eigen::Index(), Eigen::Index()));

  // Adds a block of zeros, or gives new priors to the one that has this name.
  void SetBlock(const BlockId& id, std::vector<Prior> priors);

  const std::vector<Block>& blocks() const { return blocks_; }
  bool Has(const BlockId& id) const { return places_.contains(id); }

  // Each of these throws std::out_of_range for a block that is not there.
  Indices Span(const BlockId& id) const;
  Eigen::Index First(const BlockId& id) const { return places_.at(id).first; }
  Eigen::VectorXd Values(const BlockId& id) const { return values_(Span(id)); }
  double Value(const BlockId& id) const { return values_[First(id)]; }  // Of a block of one.
  double* Data(const BlockId& id) { return &values_[First(id)]; }
  const double* Data(const BlockId& id) const { return &values_[First(id)]; }

  const Eigen::VectorXd& values() const { return values_; }
  void SetZero() { values_.setZero(); }

  // The priors' sigmas, with the rejected blocks free.
  Eigen::VectorXd PriorSigmas(const Rejections& rejections) const;
  // The same, with every tested block free.
  Eigen::VectorXd FreeSigmas() const;
  // The same as PriorSigmas, but zero for each value that is held.
  Eigen::VectorXd HeldSigmas(const Rejections& rejections) const;

 private:
  struct Place {
    size_t block = 0;
    Eigen::Index first = 0;
  };

  Eigen::VectorXd Sigmas(const Rejections& rejections, bool hold) const;

  std::vector<Block> blocks_;
  std::map<BlockId, Place> places_;
  Eigen::VectorXd values_;
};

}  // namespace boresight
