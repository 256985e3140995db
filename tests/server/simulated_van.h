#pragma once

#include <fmt/core.h>

#include <map>
#include <vector>

#include "base/digest.h"
#include "server/convert/geometry.h"
#include "server/convert/mountings.h"
#include "server/history/compare.h"
#include "server/jobs/run_job.h"
#include "server/store/fleet_list.h"
#include "server/store/query.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {

// How many times each sensor has been knocked.
using Knocks = std::map<std::string, int>;

// One visit's files, and the van as it then was.
struct Visit {
  int number = 0;
  Knocks knocks;
  double front_fx = 0;  // The lens that its job gives the sensor `front`, if any.
};

// A van with a real store and real rules, and a solver that is always right.
class SimulatedVan {
 public:
  static constexpr double kKnockRad = Radians(3);
  static inline const std::vector<std::string> kSensors = {"roof", "front", "left", "rear"};

  void Knock(const std::string& sensor) { ++knocks_[sensor]; }

  // The reference is `roof`, if the visit has it.
  Visit Capture(const std::vector<std::string>& sensors = kSensors) {
    Visit visit = {++visits_, {}};
    for (const std::string& name : sensors) visit.knocks[name] = knocks_[name];
    return visit;
  }

  std::string Submit(const Visit& visit, const std::string& more = "",
                     const std::string& rerun_of = "") {
    std::string id = store.jobs.Submit(SpecOf(visit, more), "", {.rerun_of = rerun_of}).job_id();
    visit_of_job_[id] = visit;
    return id;
  }

  std::string Rerun(const std::string& id) {
    const bool check_only = store.jobs.Get(id).check_only();
    return Submit(visit_of_job_.at(id), check_only ? "check_only: true" : "", id);
  }

  v1::Job Finish(const std::string& id) {
    const ClaimedJob job = store.queue.Claim(id).value();
    FinishJob(store, job, Solved(visit_of_job_.at(id), job.spec));
    return store.jobs.Get(id);
  }

  v1::Job Calibrate(const Visit& visit, const std::string& more = "") {
    return Finish(Submit(visit, more));
  }
  v1::Job Check(const Visit& visit) { return Calibrate(visit, "check_only: true"); }

  v1::Job Import(const Visit& visit) {
    v1::JobSpec spec = SpecOf(visit, "");
    spec.clear_shots();
    Imported imported = {Solved(visit, spec), spec, {}, "", "alice", "a test"};
    imported.rig.set_vehicle("van");
    imported.calibration.set_verdict(v1::VERDICT_IMPORTED);
    for (auto& [name, sensor] : *imported.calibration.mutable_sensors()) sensor.set_imported(true);
    return store.jobs.Import(imported, NoteMovements);
  }

  // As if the clock had been that far ahead when the job was submitted.
  void StepClock(const std::string& id, int hours) {
    store.database.Write([&](Connection& db) {
      Query(db, "UPDATE jobs SET create_time_us = create_time_us + ? WHERE id = ?",
            hours * 3'600'000'000LL, id)
          .Run();
    });
  }

  int Active() const { return store.calibrations.ActiveStanding("van").version(); }
  v1::Vehicle Line() { return GetVehicle(store.database, "van"); }

  // With no version, it rolls back.
  void Activate(std::optional<int> version) {
    store.activations.Change({"van", version, Active(), "alice", "a test"});
  }

  void Dismiss(int version) {
    store.activations.Dismiss(
        version == Active() ? v1::ACTIVATION_KIND_WITHDRAWN : v1::ACTIVATION_KIND_REJECTED, "van",
        version, "alice", "a test");
  }

  // What the result's own numbers say of the van.
  static Knocks KnocksIn(const v1::Calibration& result) {
    Knocks knocks;
    for (const auto& [name, sensor] : result.sensors()) {
      const Matrix3 rotation = ToPose(sensor.reference_from_sensor()).linear();
      knocks[name] = static_cast<int>(std::lround(VectorFromRotation(rotation).norm() / kKnockRad));
    }
    return knocks;
  }

  test::TempDir dir;
  Store store{dir.path()};

 private:
  static v1::JobSpec SpecOf(const Visit& visit, const std::string& more) {
    auto spec = test::FromText<v1::JobSpec>(
        "vehicle: 'van' tolerance { translation_m: 0.03 rotation_deg: 0.5 } " + more);
    v1::Shot& shot = *spec.add_shots();
    for (const auto& [name, knocks] : visit.knocks) {
      spec.add_sensors()->set_name(name);
      v1::Capture& capture = *shot.add_captures();
      capture.set_sensor(name);
      capture.add_inputs()->set_sha256(base::Sha256Of(fmt::format("{} {}", visit.number, name)));
    }
    return spec;
  }

  // Each sensor turns about an axis of its own, so that no two seem to move together.
  static v1::Calibration Solved(const Visit& visit, const v1::JobSpec& spec) {
    auto result = test::FromText<v1::Calibration>("verdict: VERDICT_PASS reference: 'roof'");
    *result.mutable_provenance()->mutable_spec() = spec;
    if (!visit.knocks.contains("roof")) result.set_reference(visit.knocks.begin()->first);
    const auto pose_of = [&](const std::string& name) {
      const auto place = std::ranges::find(kSensors, name) - kSensors.begin();
      if (place == 0) return Pose::Identity();
      const Vector3 axis = Vector3::Unit(place - 1);
      return MakePose(RotationFromVector(visit.knocks.at(name) * kKnockRad * axis), axis);
    };
    for (const auto& [name, knocks] : visit.knocks) {
      UncertainPose mounting;
      if (name != result.reference())
        mounting = {pose_of(result.reference()).inverse() * pose_of(name),
                    1e-6 * Matrix6::Identity()};
      Remount(mounting, (*result.mutable_sensors())[name]);
    }
    if (visit.front_fx > 0)
      result.mutable_sensors()->at("front").mutable_intrinsics()->set_fx(visit.front_fx);
    return result;
  }

  Knocks knocks_;
  int visits_ = 0;
  std::map<std::string, Visit> visit_of_job_;
};

}  // namespace boresight::server
