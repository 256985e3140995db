#include "core/render/residual_pictures.h"

#include <map>

#include "core/assess/detection_report.h"
#include "core/render/artifact_names.h"
#include "core/render/lens_plot.h"
#include "core/render/residual_plot.h"

namespace boresight {

std::vector<Artifact> PlotResiduals(const Solution& solution) {
  constexpr double kMillimetres = 1000;
  const std::vector<Rig::Sensor>& sensors = solution.rig.sensors;
  std::map<int, std::vector<ResidualGroup>> by_sensor;
  for (auto& [view, observation, values, rejected] : ResidualsByView(solution)) {
    if (values.empty()) continue;
    for (double& value : values) value *= sensors[view.sensor].is_camera ? 1 : kMillimetres;
    by_sensor[view.sensor].push_back({view.shot + 1, std::move(values), rejected});
  }
  std::vector<Artifact> plots;
  for (const auto& [index, groups] : by_sensor) {
    const Rig::Sensor& sensor = sensors[index];
    const std::string caption =
        sensor.name + (sensor.is_camera ? ": how far edges and points are from the fitted targets"
                                        : ": how far returns are from the fitted faces");
    plots.push_back({"residuals-" + FilePart(sensors, index) + ".svg", "image/svg+xml", caption,
                     sensor.name, 0, DrawResiduals(caption, sensor.is_camera ? "px" : "mm", groups),
                     Artifact::Kind::kResiduals});
  }
  return plots;
}

std::vector<Artifact> PlotLenses(const Solution& solution, const Result& result) {
  std::vector<Artifact> plots;
  for (const SensorResult& sensor : result.sensors) {
    if (!sensor.lens_report) continue;
    const std::string caption = sensor.name + ": how well its lens is known, and where";
    plots.push_back(
        {"lens-" + FilePart(solution.rig.sensors, solution.inputs->SensorIndex(sensor.name)) +
             ".svg",
         "image/svg+xml", caption, sensor.name, 0,
         DrawLens(caption, *sensor.intrinsics, *sensor.lens_report), Artifact::Kind::kLens});
  }
  return plots;
}

}  // namespace boresight
