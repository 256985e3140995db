// A camera of a Kalibr camchain. The EuRoC data set's sensor.yaml has nearly the same keys.

#include <fmt/format.h>

#include <map>

#include "core/formats/intrinsics/layouts.h"
#include "core/formats/text.h"

namespace boresight::intrinsics {
namespace {

struct Model {
  std::string name;
  size_t leading;       // How many of its coefficients stand before fu fv pu pv in `intrinsics`.
  size_t coefficients;  // How many `distortion_coeffs` has.
};

const Model* FindModel(const std::string& projection, const std::string& distortion) {
  static const std::map<std::string, Model> models = {
      {"pinhole none", {"pinhole", 0, 0}},
      {"pinhole radtan", {"pinhole", 0, 4}},
      {"pinhole radialtangential", {"pinhole", 0, 4}},
      {"pinhole plumbbob", {"pinhole", 0, 4}},
      {"pinhole equidistant", {"fisheye", 0, 4}},
      {"pinhole equi", {"fisheye", 0, 4}},
      {"omni none", {"omni", 1, 0}},
      {"omni radtan", {"omni", 1, 4}},
      {"ds none", {"double_sphere", 2, 0}},
      {"eucm none", {"eucm", 2, 0}}};
  const auto found = models.find(LettersAndDigits(projection) + " " + LettersAndDigits(distortion));
  return found == models.end() ? nullptr : &found->second;
}

}  // namespace

void AddKalibrCamera(const Entry& map, IntrinsicsFile& file) {
  const Entry* intrinsics = map.Find({"intrinsics"});
  if (intrinsics == nullptr || intrinsics->values.empty() || intrinsics->values.size() > 6) return;
  const std::string& projection = map.Get({"camera_model"}).Text();
  const std::string& distortion = map.Get({"distortion_model", "distortion_type"}).Text();
  FileCamera& camera = file.cameras.emplace_back();
  camera.name = map.key;
  if (const Entry* topic = map.Find({"rostopic"})) camera.other_names = {topic->Text()};
  const Model* model = FindModel(projection, distortion);
  if (model == nullptr) {
    camera.fault = fmt::format(
        "is of the model {}-{}, which is not one here; calibrate it as pinhole-radtan, "
        "pinhole-equi, omni-radtan, ds-none or eucm-none",
        Excerpt(projection), Excerpt(distortion));
    return;
  }
  std::vector<double> c = intrinsics->Numbers(model->leading + 4);
  const std::vector<int> size = map.Get({"resolution"}).Counts(2);
  const double* k = &c[model->leading];
  camera.lens = {model->name, size[0], size[1], k[0], k[1], k[2], k[3]};
  c.resize(model->leading);
  if (model->coefficients > 0) {
    const Entry& entry = map.Get({"distortion_coeffs", "distortion_coefficients"});
    const bool has_k3 = model->name == "pinhole" && entry.values.size() == 5;  // Added by hand.
    for (const double number : entry.Numbers(has_k3 ? 5 : model->coefficients)) c.push_back(number);
  }
  camera.lens.distortion = std::move(c);
}

}  // namespace boresight::intrinsics
