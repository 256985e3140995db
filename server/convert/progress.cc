#include "server/convert/progress.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"

namespace boresight::server {
namespace {

v1::Stage ToProto(Stage stage) {
  switch (stage) {
    case Stage::kDecode:
      return v1::STAGE_DECODE;
    case Stage::kFindTargets:
      return v1::STAGE_FIND_TARGETS;
    case Stage::kAssociate:
      return v1::STAGE_ASSOCIATE;
    case Stage::kAdjust:
      return v1::STAGE_ADJUST;
    case Stage::kAssess:
      return v1::STAGE_ASSESS;
    case Stage::kRender:
      return v1::STAGE_RENDER;
  }
  return v1::STAGE_UNSPECIFIED;
}

}  // namespace

v1::JobEvent ToProto(const Progress& progress) {
  v1::JobEvent event;
  event.set_stage(ToProto(progress.stage));
  event.set_fraction(std::isnan(progress.fraction) ? 0 : std::clamp(progress.fraction, 0.0, 1.0));
  event.set_message(base::Printable(progress.message));
  return event;
}

}  // namespace boresight::server
