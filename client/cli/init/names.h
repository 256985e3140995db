#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/init/survey.h"

// What the paths of captures say.
namespace boresight::cli {

std::string FolderOf(const std::string& path);  // With its slash; or empty.
std::string StemOf(const std::string& path);
bool HasDigit(const std::string& text);

// Such as `3`, `shot3` or `pose_03`.
bool NamesAShot(const std::string& name);

// With # for each number, but for one that names a sensor beside another, as in `cam0_0017`.
std::string Skeleton(const std::string& stem);

// For the path of one of several frames, such as `shot1-roof-7.pcd` or `roof/1/7.pcd`, the part
// before the frame's number.
std::optional<std::string> BeforeFrameNumber(const std::string& path);

// Without a number that stands apart at its end.
std::string WithoutLastNumber(const std::string& stem);

// Its words, without those such as `images` or `shot3` that tell no sensor from another.
std::string SensorNameIn(const std::string& text);

// Whether it has the name as whole words: `front` is in `front_info.yaml`, `cam1` not in `cam10`.
bool Mentions(const std::string& path, const std::string& name);

// A shell pattern that matches these paths and no other of the survey's, if there is a simple one.
std::optional<std::string> PatternOf(const std::vector<std::string>& paths, const Survey& survey);

// Puts 9 before 10.
bool IsBefore(const std::string& a, const std::string& b);

// So that a pattern takes it letter for letter.
std::string EscapePattern(const std::string& text);

}  // namespace boresight::cli
