#include "server/store/layouts.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/messages.h"
#include "base/stations.h"
#include "base/text.h"
#include "server/history/layouts.h"
#include "server/store/job_rows.h"
#include "server/store/later_pictures.h"
#include "server/store/stations.h"
#include "server/store/visits.h"

namespace boresight::server {
namespace {

[[noreturn]] void RefuseLayoutChange(const std::string& why) {
  throw base::Error(v1::ERROR_REASON_CONFLICT, why);
}

// Whether the station's stopping place was stated in another frame than the layout's.
bool ChangesFrame(const StationSetup& before, const v1::Layout& layout) {
  if (before.layout.number() != 0) return before.layout.frame_of() != layout.frame_of();
  return layout.frame_of() != 0 && before.station &&
         std::ranges::any_of(before.station->targets(), &v1::Target::has_station_from_target);
}

// The survey's fixed targets take the place of the station's. Its carried ones stay.
v1::Station WithSurveyedTargets(const StationSetup& before, const v1::Layout& layout) {
  const v1::Station old = before.station.value_or(v1::Station());
  v1::Station station;
  station.set_name(layout.station());
  *station.mutable_targets() = layout.targets();
  for (const v1::Target& target : old.targets()) {
    if (!base::IsFixed(target) &&
        std::ranges::count(layout.targets(), target.name(), &v1::Target::name) == 0)
      *station.add_targets() = target;
  }
  if (layout.has_stopping_place()) {
    *station.mutable_stopping_place() = layout.stopping_place();
  } else if (old.has_stopping_place() && !ChangesFrame(before, layout)) {
    *station.mutable_stopping_place() = old.stopping_place();
  }
  return station;
}

std::optional<v1::StationChange> FindRepeatedChange(Connection& db,
                                                    const v1::ActivateLayoutRequest& request,
                                                    const std::string& actor) {
  Query row(db, "SELECT * FROM station_changes WHERE station = ? ORDER BY number DESC LIMIT 2",
            request.station());
  if (!row.Next()) return std::nullopt;
  auto latest = row.Parse<v1::StationChange>("change");
  const std::string etag_before = row.Next() ? row["number"].getString() : "0";
  if (latest.kind() != v1::STATION_CHANGE_KIND_ACTIVATED || latest.layout() != request.layout() ||
      latest.actor() != actor || latest.reason() != request.reason() ||
      etag_before != request.etag())
    return std::nullopt;
  return latest;
}

// A proposal that has never been active is good only as long as what it was made of.
void RefuseStaleProposal(Connection& db, const v1::Layout& layout, int active) {
  if (layout.source() != v1::LAYOUT_SOURCE_PROPOSAL ||
      Query(db, "SELECT 1 FROM station_changes WHERE station = ? AND layout = ?", layout.station(),
            layout.number())
          .Next())
    return;
  if (layout.basis() != active) {
    RefuseLayoutChange(
        fmt::format("Layout {} was proposed to improve layout {}, which is no longer active. "
                    "Propose a layout again.",
                    layout.number(), layout.basis()));
  }
  for (const v1::LayoutVisit& visit : layout.visits()) {
    if (!IsVisitDismissed(db, visit.job_id())) continue;
    RefuseLayoutChange(
        fmt::format("Layout {} counts a visit of vehicle {} whose version has since been rejected "
                    "or withdrawn. Propose a layout again.",
                    layout.number(), base::Quoted(visit.vehicle())));
  }
}

}  // namespace

v1::Layout ReadLayout(Connection& db, const std::string& station, int number) {
  Query row(db, "SELECT layout FROM layouts WHERE station = ? AND number = ?", station, number);
  if (row.Next()) return row.Parse<v1::Layout>("layout");
  throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                    fmt::format("Station {} has no layout {}. Check the name, or list its layouts.",
                                base::Quoted(station), number));
}

void ReadCovariance(Connection& db, v1::Layout& layout) {
  Query row(db, "SELECT covariance FROM layouts WHERE station = ? AND number = ?", layout.station(),
            layout.number());
  row.Next();
  layout.mutable_covariance()->Swap(row.Parse<v1::Layout>("covariance").mutable_covariance());
}

int ReadLatestLayout(Connection& db, const std::string& station) {
  return static_cast<int>(
      Query(db, "SELECT max(number) FROM layouts WHERE station = ?", station).Number());
}

int64_t ReadLayoutAge(Connection& db, const std::string& station, int number) {
  return Query(db, "SELECT age FROM layouts WHERE station = ? AND number = ?", station, number)
      .Number();
}

void AddLayout(Connection& db, int64_t age, v1::Layout& layout) {
  *layout.mutable_create_time() = ToTimestamp(NowUs());
  v1::Layout covariance;
  covariance.mutable_covariance()->Swap(layout.mutable_covariance());
  Query(db, "INSERT INTO layouts (station, number, age, layout, covariance) VALUES (?, ?, ?, ?, ?)",
        layout.station(), layout.number(), age, layout, covariance)
      .Run();
}

v1::StationChange SetActiveLayout(Connection& db, const v1::Layout& layout,
                                  v1::StationChangeKind kind, const std::string& actor,
                                  const std::string& reason) {
  const StationSetup before = ReadSetup(db, layout.station());
  v1::StationChange change;
  // Among the layouts of one survey, whatever has been registered since that survey stays.
  if (before.layout.survey_job_id() != layout.survey_job_id()) {
    v1::Station station = WithSurveyedTargets(before, layout);
    station.set_actor(actor);
    change.set_stopping_place_removed(before.station && before.station->has_stopping_place() &&
                                      !station.has_stopping_place());
    WriteStation(db, std::move(station));
  }
  change.set_station(layout.station());
  change.set_kind(kind);
  change.set_layout(layout.number());
  change.set_actor(actor);
  change.set_reason(reason);
  change = AddStationChange(db, change);
  // Those of the layout that it replaces are kept, in case an operator goes back to that.
  DeleteVisits(db, layout.station(), {layout.number(), before.layout.number()});
  UpdateStation(db, layout.station());
  return change;
}

std::vector<std::string> BlobsOfLayout(Connection& db, const v1::Layout& layout) {
  const v1::Job survey = ReadJob(db, layout.survey_job_id());
  std::vector<std::string> hashes;
  for (const v1::Input* input : base::InputsOf(survey.spec())) hashes.push_back(input->sha256());
  for (const v1::Artifact& picture : ArtifactsOf(survey)) hashes.push_back(picture.sha256());
  return hashes;
}

v1::GetLayoutResponse Layouts::Get(const v1::GetLayoutRequest& request) const {
  const std::string& station = request.station();
  v1::GetLayoutResponse response;
  database_.Read([&](Connection& db) {
    const int active = ReadActiveLayout(db, station);
    if (!request.has_layout() && active == 0) {
      throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                        fmt::format("Station {} has no active layout. Check the name, survey it, "
                                    "or approve one of its layouts.",
                                    base::Quoted(station)));
    }
    v1::Layout& layout = *response.mutable_layout() =
        ReadLayout(db, station, request.has_layout() ? request.layout() : active);
    if (request.with_covariance()) ReadCovariance(db, layout);
    const int usual = layout.number() == active ? layout.basis() : active;
    if (request.has_compare_with() || usual != 0) {
      *response.mutable_comparison() = CompareLayouts(
          ReadLayout(db, station, request.has_compare_with() ? request.compare_with() : usual),
          layout);
    }
    response.set_active_layout(active);
    response.set_etag(ReadStationEtag(db, station));
  });
  return response;
}

LayoutHistory Layouts::List(const std::string& station, const PageRequest& request) const {
  LayoutHistory history;
  database_.Read([&](Connection& db) {
    Query rows(db,
               "SELECT number, layout FROM layouts WHERE station = ? AND number < ?"
               " ORDER BY number DESC",
               station, request.below);
    history.page = ReadPage<v1::Layout>(rows, "number", request, [](const Query& row) {
      auto layout = row.Parse<v1::Layout>("layout");
      layout.clear_planes();
      layout.clear_targets();
      return layout;
    });
    history.active_layout = ReadActiveLayout(db, station);
    history.waiting_visits = CountWaitingVisits(db, station, history.active_layout);
    history.etag = ReadStationEtag(db, station);
  });
  return history;
}

v1::Layout Layouts::OfJob(const v1::JobSpec& spec) const {
  v1::Layout layout;
  if (spec.layout().number() == 0) return layout;
  database_.Read([&](Connection& db) {
    layout = ReadLayout(db, spec.station(), spec.layout().number());
    ReadCovariance(db, layout);
  });
  return layout;
}

v1::StationChange Layouts::Activate(const v1::ActivateLayoutRequest& request,
                                    const std::string& actor) {
  const std::string& station = request.station();
  v1::StationChange change;
  database_.Write([&](Connection& db) {
    if (auto repeat = FindRepeatedChange(db, request, actor)) {
      change = std::move(*repeat);
      return;
    }
    const v1::Layout layout = ReadLayout(db, station, request.layout());
    if (request.etag() != ReadStationEtag(db, station)) {
      RefuseLayoutChange(
          fmt::format("Station {} has changed since you looked at it. Nothing was changed. Look "
                      "at its audit trail, then decide again.",
                      base::Quoted(station)));
    }
    const int active = ReadActiveLayout(db, station);
    if (layout.number() == active) {
      RefuseLayoutChange(
          fmt::format("Layout {} of station {} is already active.", active, base::Quoted(station)));
    }
    RefuseStaleProposal(db, layout, active);
    // A sweep that is under way has not counted it as active.
    for (const std::string& sha256 : BlobsOfLayout(db, layout)) blobs_.Use(sha256);
    change =
        SetActiveLayout(db, layout, v1::STATION_CHANGE_KIND_ACTIVATED, actor, request.reason());
  });
  return change;
}

}  // namespace boresight::server
