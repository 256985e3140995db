#include "client/cli/fleet_commands.h"

#include <fmt/core.h>

#include "base/roles.h"
#include "base/text.h"
#include "client/cli/comparison_table.h"
#include "client/cli/fleet_tables.h"
#include "client/cli/talk.h"
#include "client/job_file/job_file.h"

namespace boresight::cli {
namespace {

using client::Client;

template <typename Message>
ExitStatus Print(const Arguments& arguments, const Message& message,
                 std::string (*to_text)(const Message&)) {
  Answer(arguments, message, to_text(message));
  return kSuccess;
}

int ExpectedVersion(const Client& client, const Arguments& arguments) {
  return arguments.other_version ? *arguments.other_version
                                 : client.GetActiveVersion(*arguments.vehicle);
}

std::string ActivationLine(const v1::Activation& done) {
  return fmt::format("Version {} of {} is now active{}.\n", done.version(),
                     base::Printable(done.vehicle()),
                     done.previous_version() == 0
                         ? ""
                         : fmt::format(", in place of version {}", done.previous_version()));
}

}  // namespace

ExitStatus Diff(const Arguments& arguments) {
  return Print(
      arguments,
      Connect(arguments).Compare(*arguments.vehicle, arguments.other_version, arguments.version),
      ComparisonTable);
}

ExitStatus Activate(const Arguments& arguments) {
  const Client client = Connect(arguments);
  return Print(arguments,
               client.Activate(*arguments.vehicle, *arguments.version,
                               ExpectedVersion(client, arguments), arguments.reason),
               ActivationLine);
}

ExitStatus RollBack(const Arguments& arguments) {
  const Client client = Connect(arguments);
  return Print(
      arguments,
      client.RollBack(*arguments.vehicle, ExpectedVersion(client, arguments), arguments.reason),
      ActivationLine);
}

ExitStatus Audit(const Arguments& arguments) {
  return Print(arguments, Connect(arguments).ListActivations(*arguments.vehicle), AuditTable);
}

ExitStatus Vehicles(const Arguments& arguments) {
  const Client client = Connect(arguments);
  return arguments.vehicle ? Print(arguments, client.GetRig(*arguments.vehicle), RigTable)
                           : Print(arguments, client.ListVehicles(), VehiclesTable);
}

ExitStatus RegisterVehicle(const Arguments& arguments) {
  client::RigFile file = client::ReadRigFile(arguments.file);
  if (arguments.vehicle) file.rig.set_vehicle(*arguments.vehicle);
  RequireName(file.rig.vehicle(), arguments, "vehicle");
  const Client client = Connect(arguments);
  Upload(client, file.files);
  return Print(arguments, client.Register(file.rig), RigTable);
}

ExitStatus ForgetVehicle(const Arguments& arguments) {
  const Client client = Connect(arguments);
  const v1::Rig rig = client.GetRig(*arguments.vehicle);
  client.DeleteRig(rig.vehicle());
  Answer(arguments, rig,
         fmt::format("The rig of {} is forgotten. Its calibrations stay.\n",
                     base::Printable(rig.vehicle())));
  return kSuccess;
}

ExitStatus Stations(const Arguments& arguments) {
  const Client client = Connect(arguments);
  return arguments.station.empty()
             ? Print(arguments, client.ListStations(), StationsTable)
             : Print(arguments, client.GetStation(arguments.station), StationTable);
}

ExitStatus RegisterStation(const Arguments& arguments) {
  client::StationFile file = client::ReadStationFile(arguments.file);
  if (!arguments.station.empty()) file.station.set_name(arguments.station);
  RequireName(file.station.name(), arguments, "station");
  const Client client = Connect(arguments);
  Upload(client, file.files);
  return Print(arguments, client.Register(file.station), StationTable);
}

ExitStatus ForgetStation(const Arguments& arguments) {
  const Client client = Connect(arguments);
  const v1::Station station = client.GetStation(arguments.station);
  client.DeleteStation(station.name());
  Answer(arguments, station,
         fmt::format("Station {} is forgotten.\n", base::Printable(station.name())));
  return kSuccess;
}

ExitStatus Tokens(const Arguments& arguments) {
  return Print(arguments, Connect(arguments).ListTokens(), TokensTable);
}

ExitStatus CreateToken(const Arguments& arguments) {
  const v1::Role role = base::ParseRole(arguments.role);
  const v1::CreateTokenResponse created =
      Connect(arguments).CreateToken(arguments.name, role, arguments.vehicle.value_or(""));
  Answer(arguments, created, base::Printable(created.secret()) + "\n");
  Remark("Keep this secret now: it cannot be shown again.");
  return kSuccess;
}

ExitStatus RevokeToken(const Arguments& arguments) {
  const v1::Token token = Connect(arguments).RevokeToken(arguments.name);
  Answer(arguments, token, fmt::format("Token {} is revoked.\n", base::Printable(token.name())));
  return kSuccess;
}

}  // namespace boresight::cli
