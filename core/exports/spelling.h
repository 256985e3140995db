#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/pose.h"

// Names and numbers, written so that every reader takes them the same way.
namespace boresight::exports {

// A distinct, safe name for each of the given ones. A name that is already safe is unchanged. Frame
// names keep letters of any script, digits and `_`, and after the first character also `-`, `.` and
// `/`.
std::vector<std::string> FrameNames(const std::vector<std::string>& names);
// The same for keys, which keep ASCII letters and `_`, and after the first character also digits
// and `-`. Keys differ by more than case.
std::vector<std::string> KeyNames(const std::vector<std::string>& names);

// A frame's name, in quotes if YAML could take it for anything but text.
std::string YamlText(const std::string& frame);

// Any text as a JSON string, which can stand in a one-line comment of a shell, YAML or XML.
std::string JsonText(std::string_view text);

// The shortest text that reads back as the same number. It always has a decimal point, without
// which YAML 1.1 takes 640 for an integer and 1e-05 for text.
std::string Exact(double value);
std::string Exact(const std::vector<double>& values, std::string_view separator = ", ");

// Rounded to twelve decimals, which hides poses' floating-point noise. A matrix goes row by row.
std::string Rounded(double value);
std::string Rounded(const Eigen::MatrixXd& values, std::string_view separator = ", ");

// Of the two that are the same rotation, the one whose w is not negative.
Eigen::Quaterniond QuaternionOf(const Pose& pose);

// Wraps text into comment lines that start with `prefix`. No character in the text can end the
// comment.
std::string Wrapped(std::string_view prefix, std::string text);

}  // namespace boresight::exports
