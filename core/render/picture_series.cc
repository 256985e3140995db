#include "core/render/picture_series.h"

#include <fmt/format.h>

#include "core/formats/image_codecs.h"
#include "core/render/artifact_names.h"

namespace boresight {
namespace {

const char* PrefixOf(Artifact::Kind kind) {
  switch (kind) {
    case Artifact::Kind::kCloudView:
      return "cloud-";
    case Artifact::Kind::kPhotograph:
      return "image-";
    case Artifact::Kind::kImageDetection:
      return "found-";
    case Artifact::Kind::kComparison:
      return "comparison-";
    default:
      return "";
  }
}

}  // namespace

Artifact PictureSeries::Whole(Artifact::Kind kind, const std::string& what,
                              const Image& image) const {
  return Encode(kind, "", what, image);
}

Artifact PictureSeries::IntensityOverlay(const Image& image) const {
  Artifact picture = Whole(Artifact::Kind::kOverlay, "the clouds by intensity", image);
  picture.name.insert(0, "intensity-");
  return picture;
}

Artifact PictureSeries::OfTarget(Artifact::Kind kind, const std::string& what, int target,
                                 const Image& image) {
  const int copy = ++copies_[target];
  return Encode(kind,
                fmt::format("-{}{}", FilePart(rig_.targets, target),
                            copy > 1 ? fmt::format("-{}", copy) : ""),
                what + " " + rig_.targets[target].name, image);
}

Artifact PictureSeries::Encode(Artifact::Kind kind, const std::string& suffix,
                               const std::string& what, const Image& image) const {
  const std::string& name = rig_.sensors[sensor_].name;
  return {fmt::format("{}shot{}-{}{}.jpg", PrefixOf(kind), shot_ + 1,
                      FilePart(rig_.sensors, sensor_), suffix),
          "image/jpeg",
          fmt::format("Shot {}, {}: {}", shot_ + 1, name, what),
          name,
          shot_ + 1,
          WriteJpeg(image, 80, Chroma::kHalved),
          kind};
}

}  // namespace boresight
