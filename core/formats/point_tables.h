#pragma once

// The tables of points that users write. All throw InputError, beginning with the source's name.

#include <optional>
#include <string>
#include <vector>

#include "core/formats/source.h"
#include "core/geometry/pose.h"

namespace boresight {

struct PointPair {
  int number = 0;  // Its place among the pairs, counted from 1.
  int line = 0;    // In the file.
  Vector3 point_m;
  Vector2 pixel;
};

// `x y z u v`, or `x y u v` for points in the plane z = 0.
std::vector<PointPair> ReadPointPairs(const Source& source);

struct SurveyedPoint {
  std::string id;
  Vector3 position;  // In the table's own unit.
};

// `id x y z`.
std::vector<SurveyedPoint> ReadSurveyedPoints(const Source& source);

// The same, but refuses a table that states another unit than the target's.
std::vector<SurveyedPoint> ReadSurveyInUnit(const Source& source, double metres_per_unit);

struct ImagePoint {
  std::string id;
  Vector2 pixel;
};

// `id u v`.
std::vector<ImagePoint> ReadImagePoints(const Source& source);

struct PointTable {
  std::string meaning;  // For a person.
  int64_t rows = 0;
  int columns = 0;
};

// Reads whichever of the three kinds of table the header or the ids indicate. Returns nothing if
// the table could be a cloud.
std::optional<PointTable> ReadAnyPointTable(const Source& source);

}  // namespace boresight
