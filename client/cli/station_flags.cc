// The flags of the commands for stations and their layouts.

#include "client/cli/command_line.h"
#include "client/cli/station_commands.h"

namespace boresight::cli {

void CommandLine::AddStations() {
  const auto add_for_station = [&](const std::string& name, Command command,
                                   const std::string& description,
                                   const std::string& more = "") -> CLI::App& {
    CLI::App& app = Add(name, command, description, "bay-1" + more);
    app.add_option("station", arguments_.station, "The station's name")
        ->required(command != Stations);
    return app;
  };
  add_for_station("stations", Stations, "List the stations, or show one");
  CLI::App& station = Add("register-station", RegisterStation,
                          "Keep a job file's targets as a station's", "job.yaml --station bay-1");
  station.add_option("file", arguments_.file, "A job file, or that part of one")->required();
  station.add_option("--station", arguments_.station, "Replaces the file's station");
  add_for_station("forget-station", ForgetStation, "Delete a station, and keep its layouts");

  add_for_station("layouts", Layouts, "List a station's layouts");
  CLI::App& layout =
      add_for_station("layout", ShowLayout, "Show where a station's targets stand", " 3");
  layout.add_option("number", arguments_.version, "This layout instead of the active one");
  layout.add_option("--compare-with", arguments_.other_version,
                    "Default: the active layout, or the one that it is based on");
  layout.add_flag("--covariance", arguments_.covariance, "Include the covariance")->needs("--json");
  add_for_station("propose-layout", ProposeLayout,
                  "Work out a better layout from vehicles' visits");
  CLI::App& approve = add_for_station("approve-layout", ApproveLayout,
                                      "Make a layout active, be it a new or an earlier one",
                                      " 3 --reason 'board 4 was knocked'");
  approve.add_option("number", arguments_.version, "Which layout")->required();
  AddReason(approve);
  approve.add_option("--etag", arguments_.etag, "Only if the station still has this etag");
  add_for_station("station-audit", StationAudit, "List who changed a station, when and why");
  CLI::App& affected = add_for_station(
      "affected", Affected, "List the calibrations that relied on a target which has moved");
  affected.add_option("--layout", arguments_.version,
                      "Those made under this layout instead of the active one");
  affected.add_option("--target", arguments_.name,
                      "This target instead of those that are confirmed to have moved");
}

}  // namespace boresight::cli
