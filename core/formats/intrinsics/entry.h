#pragma once

// A calibration file as a tree, whichever syntax it has. Faults throw InputError, with their line.

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/sensors/intrinsics.h"

namespace boresight::intrinsics {

using Keys = std::initializer_list<std::string_view>;

struct Entry {
  std::string key = {};
  int line = 0;
  std::vector<std::string> values = {};  // A scalar's one, or all those of a list of lists.
  std::vector<Entry> children = {};

  // The child with the first of these keys that any child has, or null. Keys are compared ignoring
  // case and punctuation.
  const Entry* Find(Keys keys) const;
  // The same, but if there is none, throws an error that names the first key.
  const Entry& Get(Keys keys) const;

  // Its values or, for a matrix, those of its `data` child.
  const std::vector<std::string>& Data() const;
  std::vector<double> Numbers() const;
  std::vector<double> Numbers(size_t count) const;
  double Number() const { return Numbers(1)[0]; }
  std::vector<int> Counts(size_t count) const;  // Whole numbers that are not negative.
  int Count() const { return Counts(1)[0]; }
  const std::string& Text() const;

  [[noreturn]] void Refuse(std::string_view fault) const;
};

// The focal lengths and principal point of a 3 x 3 camera matrix, or of a 3 x 4 projection.
Intrinsics PinholeOf(const Entry& matrix, size_t columns);

// The same for a lens of the named model, which decides how much skew may be left out.
Intrinsics PinholeOf(const Entry& matrix, size_t columns, std::string_view model);

// Whether a model's name, in any spelling, is that of OpenCV's fisheye.
bool NamesFisheye(std::string_view model);

// From a 3 x 4 projection and, if there is one, the rectifying rotation. Nothing if they neither
// turn nor move the camera.
std::optional<Stereo> StereoOf(const Entry& projection, const Entry* rotation);

struct YamlDocument {
  std::string text;
  int lines_above = 0;
};

// Splits text into its non-empty documents, and removes OpenCV's extensions to YAML and JSON.
std::vector<YamlDocument> SplitYaml(std::string_view text);
Entry ParseYaml(const YamlDocument& document);
Entry ParseXml(std::string_view text);

// The lines that are neither blank nor comments, each with its words as values.
std::vector<Entry> ReadLineEntries(std::string_view text);

}  // namespace boresight::intrinsics
