#pragma once

#include <string_view>

namespace boresight::cli {

// What stands wherever the user must give a value. No key takes it, so a job that still has one is
// refused with its line.
inline constexpr std::string_view kBlank = "FILL_IN";

// What a new job file says for one kind of target.
struct TargetKind {
  std::string_view name;
  std::string_view targets;  // Any entries, with {table} and {between} to be filled in.
  std::string_view shots;    // A comment on what to capture. Empty for a kind that needs no shots.
  std::string_view range_sensor = "lidar";  // The usual kind.
  bool has_tables = false;
  bool can_estimate_intrinsics = false;
  bool needs_camera = true;
  bool evaluates = false;  // It is for `boresight evaluate`.
};

// Throws client::Error, which lists them.
const TargetKind& FindTargetKind(std::string_view name);

}  // namespace boresight::cli
