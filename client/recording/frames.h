#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace boresight::recording {

struct Transform {
  bool operator==(const Transform&) const = default;

  std::array<double, 3> translation_m = {};
  std::array<double, 4> rotation = {0, 0, 0, 1};  // x y z w.
};

// URDF's: R = Rz(yaw) Ry(pitch) Rx(roll).
Transform FromXyzRpy(const std::array<double, 3>& xyz_m, const std::array<double, 3>& rpy_rad);
Transform operator*(const Transform& a_from_b, const Transform& b_from_c);
Transform Inverse(const Transform& a_from_b);

// A static transform, or a robot's joint.
struct Link {
  std::string parent;
  std::string child;
  Transform parent_from_child;
  std::string moving_joint;  // Its name, if it is not fixed.
  // Whether it lies within a device, as between a LiDAR's foot and its points, if its source says.
  std::optional<bool> is_offset = {};
};

// Printable, and without the leading slash that tf ignores.
std::string FrameName(std::string_view name);

// Frames that hang from each other. Members throw ReadError.
class Frames {
 public:
  // A child that is given two different links counts as moving.
  void Add(const Link& link);

  const std::map<std::string, Link>& links() const { return links_; }  // By child.
  std::vector<std::string> Names() const;
  bool Has(const std::string& frame) const;

  // The highest frame to which this one is fixed.
  std::string RootOf(const std::string& frame) const;

  Transform AFromB(const std::string& a, const std::string& b) const;

  // From the frame up to its root.
  std::vector<const Link*> Chain(const std::string& frame) const;

 private:
  std::map<std::string, Link> links_;
};

}  // namespace boresight::recording
