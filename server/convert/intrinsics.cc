#include "server/convert/intrinsics.h"

#include "base/text.h"

namespace boresight::server {
namespace {

std::optional<Stereo> StereoOfLens(const v1::Intrinsics& lens) {
  if (!lens.has_stereo()) return std::nullopt;
  const v1::Intrinsics::Stereo& stereo = lens.stereo();
  return Stereo{stereo.pose_of() == v1::Intrinsics::VIEW_RECTIFIED,
                {stereo.rectified_from_physical().begin(), stereo.rectified_from_physical().end()},
                {stereo.baseline().x(), stereo.baseline().y(), stereo.baseline().z()}};
}

void FillStereo(const Stereo& stereo, v1::Intrinsics::Stereo& message) {
  message.set_pose_of(stereo.images_are_rectified ? v1::Intrinsics::VIEW_RECTIFIED
                                                  : v1::Intrinsics::VIEW_PHYSICAL);
  message.mutable_rectified_from_physical()->Assign(stereo.rectified_from_physical.begin(),
                                                    stereo.rectified_from_physical.end());
  message.mutable_baseline()->set_x(stereo.baseline[0]);
  message.mutable_baseline()->set_y(stereo.baseline[1]);
  message.mutable_baseline()->set_z(stereo.baseline[2]);
}

}  // namespace

Intrinsics ToIntrinsics(const v1::Intrinsics& lens) {
  return {.model = lens.model().empty() ? Intrinsics().model : lens.model(),
          .width = lens.width(),
          .height = lens.height(),
          .fx = lens.fx(),
          .fy = lens.fy(),
          .cx = lens.cx(),
          .cy = lens.cy(),
          .distortion = {lens.distortion().begin(), lens.distortion().end()},
          .cropped = lens.cropped(),
          .stereo = StereoOfLens(lens)};
}

v1::Intrinsics IntrinsicsToProto(const Intrinsics& lens) {
  v1::Intrinsics message;
  message.set_model(base::Printable(lens.model));
  message.set_width(lens.width);
  message.set_height(lens.height);
  message.set_fx(lens.fx);
  message.set_fy(lens.fy);
  message.set_cx(lens.cx);
  message.set_cy(lens.cy);
  message.mutable_distortion()->Assign(lens.distortion.begin(), lens.distortion.end());
  message.set_cropped(lens.cropped);
  if (lens.stereo) FillStereo(*lens.stereo, *message.mutable_stereo());
  return message;
}

}  // namespace boresight::server
