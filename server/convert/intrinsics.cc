#include "server/convert/intrinsics.h"

#include "base/text.h"

namespace boresight::server {

Intrinsics ToIntrinsics(const v1::Intrinsics& lens) {
  return {.model = lens.model().empty() ? Intrinsics().model : lens.model(),
          .width = lens.width(),
          .height = lens.height(),
          .fx = lens.fx(),
          .fy = lens.fy(),
          .cx = lens.cx(),
          .cy = lens.cy(),
          .distortion = {lens.distortion().begin(), lens.distortion().end()}};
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
  return message;
}

}  // namespace boresight::server
