#include "client/recording/frames.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.h"
#include "client/recording/errors.h"

namespace boresight::recording {
namespace {

using base::Quoted;
using Quaternion = std::array<double, 4>;

Quaternion Product(const Quaternion& a, const Quaternion& b) {
  return {a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1],
          a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
          a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3],
          a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2]};
}

Quaternion Conjugate(const Quaternion& q) { return {-q[0], -q[1], -q[2], q[3]}; }

std::array<double, 3> Rotated(const Quaternion& q, const std::array<double, 3>& v) {
  const Quaternion turned = Product(Product(q, {v[0], v[1], v[2], 0}), Conjugate(q));
  return {turned[0], turned[1], turned[2]};
}

Transform Checked(const Link& link) {
  Transform transform = link.parent_from_child;
  const auto& [x, y, z, w] = link.parent_from_child.rotation;
  const double length = std::hypot(std::hypot(x, y), std::hypot(z, w));
  double reach_m = 0;
  for (const double part_m : transform.translation_m) reach_m += std::abs(part_m);
  // Loose enough for a quaternion that was written down with two decimals.
  if (!(std::abs(length - 1) < 0.02) || !(reach_m < 1e9)) {
    throw ReadError(fmt::format("the transform from {} to {} is no rigid motion. Correct it.",
                                Quoted(link.parent), Quoted(link.child)));
  }
  for (double& part : transform.rotation) part /= length;
  return transform;
}

}  // namespace

Transform FromXyzRpy(const std::array<double, 3>& xyz_m, const std::array<double, 3>& rpy_rad) {
  Transform transform = {xyz_m};
  for (int axis = 0; axis < 3; ++axis) {
    Quaternion turn = {0, 0, 0, std::cos(rpy_rad[axis] / 2)};
    turn[axis] = std::sin(rpy_rad[axis] / 2);
    transform.rotation = Product(turn, transform.rotation);
  }
  return transform;
}

Transform operator*(const Transform& a_from_b, const Transform& b_from_c) {
  Transform a_from_c = {Rotated(a_from_b.rotation, b_from_c.translation_m),
                        Product(a_from_b.rotation, b_from_c.rotation)};
  for (int axis = 0; axis < 3; ++axis) a_from_c.translation_m[axis] += a_from_b.translation_m[axis];
  return a_from_c;
}

Transform Inverse(const Transform& a_from_b) {
  const auto& [x, y, z] = a_from_b.translation_m;
  const Quaternion back = Conjugate(a_from_b.rotation);
  return {Rotated(back, {-x, -y, -z}), back};
}

std::string FrameName(std::string_view name) {
  return base::Printable(name.substr(name.starts_with('/') ? 1 : 0));
}

void Frames::Add(const Link& link) {
  Link& kept = links_.try_emplace(link.child, link).first->second;
  if (kept.parent != link.parent || kept.parent_from_child != link.parent_from_child)
    kept.moving_joint = link.child;
}

std::vector<std::string> Frames::Names() const {
  std::set<std::string> names;
  for (const auto& [child, link] : links_) names.insert({child, link.parent});
  return {names.begin(), names.end()};
}

bool Frames::Has(const std::string& frame) const {
  return links_.contains(frame) ||
         std::ranges::any_of(links_, [&](const auto& link) { return link.second.parent == frame; });
}

std::vector<const Link*> Frames::Chain(const std::string& frame) const {
  std::vector<const Link*> chain;
  for (auto link = links_.find(frame); link != links_.end();
       link = links_.find(link->second.parent)) {
    if (chain.size() == links_.size())
      throw ReadError(fmt::format("the frames above {} form a loop. Correct them.", Quoted(frame)));
    chain.push_back(&link->second);
  }
  return chain;
}

std::string Frames::RootOf(const std::string& frame) const {
  std::string root = frame;
  for (const Link* link : Chain(frame)) {
    if (!link->moving_joint.empty()) break;
    root = link->parent;
  }
  return root;
}

Transform Frames::AFromB(const std::string& a, const std::string& b) const {
  std::array chains = {Chain(a), Chain(b)};
  if ((chains[0].empty() ? a : chains[0].back()->parent) !=
      (chains[1].empty() ? b : chains[1].back()->parent)) {
    throw ReadError(fmt::format("nothing joins the frames {} and {}. Give this nominal in numbers.",
                                Quoted(a), Quoted(b)));
  }
  while (!chains[0].empty() && !chains[1].empty() && chains[0].back() == chains[1].back()) {
    for (auto& chain : chains) chain.pop_back();
  }
  std::array<Transform, 2> shared_from;
  for (int side = 0; side < 2; ++side) {
    for (const Link* link : chains[side]) {
      if (!link->moving_joint.empty()) {
        throw ReadError(
            fmt::format("the joint {} between {} and {} can move, and its position is not known. "
                        "Give this nominal in numbers.",
                        Quoted(link->moving_joint), Quoted(a), Quoted(b)));
      }
      shared_from[side] = Checked(*link) * shared_from[side];
    }
  }
  return Inverse(shared_from[0]) * shared_from[1];
}

}  // namespace boresight::recording
