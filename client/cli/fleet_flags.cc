// The flags of the commands for versions, vehicles, tokens and events.

#include "client/cli/command_line.h"
#include "client/cli/event_commands.h"
#include "client/cli/fleet_commands.h"

namespace boresight::cli {

void CommandLine::AddVersions() {
  CLI::App& diff = Add("diff", Diff, "Say what moved between two versions", "van-042 3 5");
  AddVehicle(diff)->required();
  diff.add_option("from", arguments_.other_version,
                  "Default: the active version, or the one that the latest replaced");
  diff.add_option("to", arguments_.version, "Default: the latest version");

  CLI::App& activate = Add("activate", Activate, "Make a version active, which approves it",
                           "van-042 5 --reason 'overlays checked'");
  CLI::App& rollback = Add("rollback", RollBack, "Go back to the version that was active before",
                           "van-042 --reason 'lane drift'");
  for (CLI::App* app : {&activate, &rollback}) {
    AddVehicle(*app)->required();
    AddReason(*app);
    app->add_option("--if-active", arguments_.other_version,
                    "Only if this version is active; 0 for none");
  }
  rollback.add_option("--to", arguments_.version, "Only if that leads to this version");
  activate.add_option("version", arguments_.version, "Which version")->required();
  AddVehicle(Add("audit", Audit, "List who made each version active, when and why", "van-042"))
      ->required();
}

void CommandLine::AddDecisions() {
  CLI::App& standing =
      Add("standing", ShowStanding, "Say whether a vehicle should drive on a version", "van-042");
  AddVehicle(standing)->required();
  standing.add_option("--version", arguments_.version, "This version instead of the active one");
  for (CLI::App* app : {&Add("reject", Reject, "Turn down a version that is not active",
                             "van-042 5 --reason 'wrong box'"),
                        &Add("withdraw", Withdraw, "Take the active version out of service",
                             "van-042 5 --reason 'collision'")}) {
    AddVehicle(*app)->required();
    app->add_option("version", arguments_.version, "Which version")->required();
    AddReason(*app);
  }
  for (CLI::App* app : {&Add("archive", Archive, "Take a vehicle out of the fleet's lists",
                             "van-42 --reason 'mistyped van-042'"),
                        &Add("unarchive", Unarchive, "Bring an archived vehicle back",
                             "van-042 --reason 'back in service'")}) {
    AddVehicle(*app)->required();
    AddReason(*app);
  }
}

void CommandLine::AddRegistry() {
  CLI::App& list = Add("vehicles", Vehicles, "List the vehicles, or show one's rig", "van-042");
  CLI::Option* named = AddVehicle(list);
  list.add_flag("--archived", arguments_.archived, "List the archived ones")->excludes(named);
  list.add_flag("--csv", arguments_.csv, "Print every active pose and its uncertainty as CSV")
      ->excludes(named, "--archived", "--json");
  CLI::App& vehicle =
      Add("register-vehicle", RegisterVehicle, "Keep a job file's sensors as a vehicle's rig",
          "job.yaml --vehicle van-042");
  vehicle.add_option("file", arguments_.file, "A job file, or that part of one");
  vehicle.add_option("--model", arguments_.model, "The registered model whose rig it has");
  AddUnitFlag(vehicle);
  AddVehicle(vehicle, "--vehicle", "Replaces the file's vehicle");
  AddVehicle(
      Add("forget-vehicle", ForgetVehicle, "Delete a vehicle's rig, and nothing else", "van-042"))
      ->required();
}

void CommandLine::AddModels() {
  Add("models", Models, "List the vehicles' models", "--json");
  CLI::App& model =
      Add("register-model", RegisterModel,
          "Keep a job file's sensors as the rig of a model of vehicle", "job.yaml --model van-mk2");
  model.add_option("file", arguments_.file, "A job file, or that part of one")->required();
  model.add_option("--model", arguments_.model, "Replaces the file's model");
  Add("forget-model", ForgetModel, "Delete a model that no vehicle has", "van-mk2")
      .add_option("model", arguments_.model, "The model's name")
      ->required();
  Add("units", Units, "List the cameras whose intrinsics are registered", "--json");
  CLI::App& unit = Add("register-unit", RegisterUnit,
                       "Keep a camera's intrinsics under its serial number", "CAM-0193 front.yaml");
  unit.add_option("serial", arguments_.name, "The serial number")->required();
  unit.add_option("file", arguments_.file, "Its calibration file")->required();
  unit.add_option("--camera", arguments_.camera, "Which camera, if the file has several");
  unit.add_flag("--rectified", arguments_.rectified, "Its images are rectified");
}

void CommandLine::AddTokens() {
  Add("tokens", Tokens, "List the tokens", "--json");
  CLI::App& create = Add("create-token", CreateToken, "Make a token and print its secret",
                         "van-042 --role vehicle --vehicle van-042");
  CLI::App& revoke = Add("revoke-token", RevokeToken, "Refuse a token from now on", "van-042");
  for (CLI::App* app : {&create, &revoke})
    app->add_option("name", arguments_.name, "The token's name")->required();
  create.add_option("--role", arguments_.role, "vehicle, viewer, technician or operator")
      ->required();
  AddRepeatable(create, "--station", arguments_.stations, "NAME",
                "Where a technician may run jobs");
  AddVehicle(create, "--vehicle", "The vehicle that a vehicle's token is for");
}

void CommandLine::AddEvents() {
  CLI::App& events = Add("events", Events, "List what has happened in the fleet", "--after 1200");
  events.add_option("--after", arguments_.after_sequence, "Only events after this number");
  events.add_flag("--follow", arguments_.follow, "Wait for new events, and print each as it comes");
  Add("webhooks", Webhooks, "List the webhooks, and how their deliveries fare", "--json");
  CLI::App& create = Add("create-webhook", CreateWebhook, "Send every later event to a URL",
                         "dispatch https://dispatch.example/boresight");
  CLI::App& remove = Add("delete-webhook", DeleteWebhook, "Stop sending events", "dispatch");
  for (CLI::App* app : {&create, &remove})
    app->add_option("name", arguments_.name, "The webhook's name")->required();
  create.add_option("url", arguments_.url, "Where to POST each event")->required();
}

}  // namespace boresight::cli
