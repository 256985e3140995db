#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/pose.h"

// Names and numbers, written so that every reader takes them the same way.
namespace boresight::exports {

// One for each name, and no two alike. A name that needs no change gets none.
// Frames keep letters of any script, digits and `_`, and after the first also `-`, `.` and `/`.
std::vector<std::string> FrameNames(const std::vector<std::string>& names);
// Keys keep ASCII letters and `_`, and after the first also digits and `-`. They differ by more
// than case.
std::vector<std::string> KeyNames(const std::vector<std::string>& names);

// A frame's name, in quotes if YAML could take it for anything but text.
std::string YamlText(const std::string& frame);

// The shortest that reads back as the same number. It has a point, without which YAML 1.1 takes
// 640 for an integer and 1e-05 for text.
std::string Exact(double value);
std::string Exact(const std::vector<double>& values, std::string_view separator = ", ");

// To twelve decimals, which spares poses their rounding errors. A matrix goes row by row.
std::string Rounded(double value);
std::string Rounded(const Eigen::MatrixXd& values, std::string_view separator = ", ");

// Of the two that are the same rotation, the one whose w is not negative.
Eigen::Quaterniond QuaternionOf(const Pose& pose);

// Lines that start with `prefix`, and that nothing in the text can break out of.
std::string Wrapped(std::string_view prefix, std::string text);

}  // namespace boresight::exports
