#include "server/convert/intrinsics.h"

#include "base/text.h"
#include "server/convert/geometry.h"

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

v1::LensReport LensReportToProto(const LensReport& report) {
  v1::LensReport message;
  SetRowMajor(report.covariance, *message.mutable_covariance());
  message.set_columns(report.columns);
  message.set_rows(report.rows);
  message.mutable_uncertainty_95_px()->Assign(report.uncertainty_95_px.begin(),
                                              report.uncertainty_95_px.end());
  message.mutable_corners_seen()->Assign(report.corners_seen.begin(), report.corners_seen.end());
  for (const Vector2& vertex : report.valid_region_px) {
    v1::Pixel& added = *message.add_valid_region_px();
    added.set_u(vertex.x());
    added.set_v(vertex.y());
  }
  message.set_valid_share(report.valid_share);
  message.set_limit_px(report.limit_px);
  for (const LensReport::Ring& ring : report.rings) {
    v1::LensReport::Ring& added = *message.add_rings();
    added.set_radius_px(ring.radius_px);
    added.set_corners(ring.corners);
    added.set_rms_px(ring.rms_px);
    added.set_mean_outward_px(ring.mean_outward_px);
  }
  for (const ModelScore& score : report.model_scores) {
    v1::LensReport::ModelScore& added = *message.add_model_scores();
    added.set_model(base::Printable(score.model));
    added.set_held_out_px(score.held_out_px);
  }
  if (report.board_warp_m) message.set_board_warp_m(*report.board_warp_m);
  return message;
}

std::vector<Vector2> ValidRegionOf(const v1::LensReport& report) {
  std::vector<Vector2> region_px;
  for (const v1::Pixel& vertex : report.valid_region_px())
    region_px.emplace_back(vertex.u(), vertex.v());
  return region_px;
}

}  // namespace boresight::server
