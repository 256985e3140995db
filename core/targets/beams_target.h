#pragma once

#include "core/targets/target.h"

namespace boresight {

// A target that is a range sensor's own beams, whose ends a camera sees. It has that sensor's
// frame, and no size or shape.
class BeamsTarget : public Target {
 public:
  BeamsTarget(std::string name, std::string_view kind, const TargetTraits& traits)
      : Target(std::move(name), traits), kind_(kind) {}

  // Each range sensor has its own copy.
  TargetModel Model() const final {
    return {.name = name(), .kind = kind_, .may_have_copies = true};
  }

  const TargetShape* shape() const final { return nullptr; }

  std::string Remedy(std::optional<char> /*weak_axis*/) const final {
    return "Add points that are nearer, further away and spread more widely over the image.";
  }

 private:
  std::string_view kind_;
};

}  // namespace boresight
