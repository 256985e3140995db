#include "client/cli/command_line.h"

#include <cstdlib>
#include <iostream>

#include "base/text.h"

namespace boresight::cli {

CommandLine::CommandLine() : app_("Calibrates a vehicle's LiDARs and cameras.", "boresight") {
  app_.set_version_flag("--version", "boresight " BORESIGHT_VERSION);
  app_.require_subcommand(0, 1);
  app_.footer(
      "Example: boresight init box captures --vehicle van-042\n"
      "         boresight calibrate captures/job.yaml\n"
      "         boresight export van-042 --format urdf");
  ReadEnvironment();
  AddServer(app_);
  AddInit();
  AddTarget();
  AddCalibrate();
  AddSubmitting("check", Check, "Say whether the active calibration fits new captures", "job.yaml");
  AddNoActivate(AddSubmitting("survey", SurveyStation,
                              "Measure where a station's fixed targets stand",
                              "job.yaml --station bay-1"));
  AddEvaluate();
  AddJobCommands();
  AddShow();
  AddImport();
  AddExports();
  AddVehicle(Add("history", History, "List a vehicle's calibrations", "van-042"))->required();
  AddVehicle(Add("checks", Checks, "List a vehicle's latest checks", "van-042"))->required();
  Add("inspect", Inspect, "Say what a capture, a recording or another input holds", "roof.pcd")
      .add_option("file", arguments_.file,
                  "A cloud, scan, image, recording, calibration file, table, URDF or job file")
      ->required();
  AddVersions();
  AddDecisions();
  AddRegistry();
  AddStations();
  AddModels();
  AddTokens();
  AddEvents();
}

int CommandLine::Execute(int argc, char** argv) {
  try {
    app_.parse(argc, argv);
  } catch (const CLI::Success& help) {
    return app_.exit(help);
  } catch (const CLI::ParseError& error) {
    std::cerr << "boresight: " << base::Printable(error.what()) << "\nSee --help.\n";
    return kBadInput;
  }
  if (command_) return Run(command_, arguments_);
  std::cerr << app_.help();
  return kBadInput;
}

CLI::App& CommandLine::AddPlain(const std::string& name, Command command,
                                const std::string& description, const std::string& example) {
  CLI::App& app = *app_.add_subcommand(name, description);
  app.footer("Example: boresight " + name + " " + example);
  app.callback([this, command] { command_ = command; });
  return app;
}

CLI::App& CommandLine::Add(const std::string& name, Command command, const std::string& description,
                           const std::string& example) {
  CLI::App& app = AddPlain(name, command, description, example);
  AddServer(app);
  app.add_flag("--json", arguments_.json, "Print JSON, and nothing else, on standard output");
  app.add_flag("--json-errors", arguments_.json_errors, "Print an error there too, as JSON")
      ->needs("--json");
  return app;
}

void CommandLine::ReadEnvironment() {
  const auto read = [](const char* variable, std::string& value) {
    if (const char* text = std::getenv(variable)) value = text;
  };
  read("BORESIGHT_SERVER", arguments_.server);
  read("BORESIGHT_TOKEN", arguments_.token);
  read("BORESIGHT_TOKEN_FILE", arguments_.token_file);
  read("BORESIGHT_CA", arguments_.ca_file);
  read("BORESIGHT_CERT", arguments_.certificate_file);
  read("BORESIGHT_KEY", arguments_.key_file);
  read("BORESIGHT_PICTURES", arguments_.pictures);
  if (arguments_.pictures.empty()) arguments_.pictures = "now";
}

// No flag takes a secret itself, which every user of the machine could read.
void CommandLine::AddServer(CLI::App& app) {
  const std::string group = "Connection";
  const auto add = [&](const std::string& flag, std::string& value,
                       const std::string& description) {
    return app.add_option(flag, value, description)->type_name("FILE")->group(group);
  };
  add("--server", arguments_.server, "The server (default: $BORESIGHT_SERVER, else a private one)")
      ->type_name("HOST:PORT");
  add("--token-file", arguments_.token_file,
      "Holds a token (default: $BORESIGHT_TOKEN_FILE, else $BORESIGHT_TOKEN)");
  add("--ca", arguments_.ca_file, "Use TLS, and trust this authority (default: $BORESIGHT_CA)");
  add("--cert", arguments_.certificate_file,
      "This client's certificate (default: $BORESIGHT_CERT)");
  add("--key", arguments_.key_file, "Its private key (default: $BORESIGHT_KEY)");
  app.add_flag("--tls", arguments_.tls, "Use TLS, and trust the system's authorities")
      ->group(group);
  app.add_flag("--allow-insecure", arguments_.allow_insecure, "Send the token even without TLS")
      ->group(group);
  app.add_option("--wait", arguments_.wait_s, "How long to keep trying a server that is away")
      ->check(CLI::Range(0, 1 << 30).description(""))
      ->type_name("SECONDS")
      ->group(group);
}

CLI::Option* CommandLine::AddOut(CLI::App& app) {
  return app.add_option("--out", arguments_.out_dir, "Save the result's pictures here")
      ->type_name("DIR");
}

void CommandLine::AddOutFile(CLI::App& app, const std::string& usual) {
  app.add_option("-o,--out", arguments_.out_file,
                 "Where to write it, or - for standard output (default: " + usual + ")")
      ->type_name("FILE");
}

CLI::Option* CommandLine::AddVehicle(CLI::App& app, const std::string& name,
                                     const std::string& description) {
  return app.add_option_function<std::string>(
      name, [this](const std::string& vehicle) { arguments_.vehicle = vehicle; }, description);
}

void CommandLine::AddRepeatable(CLI::App& app, const std::string& flag,
                                std::vector<std::string>& values, const std::string& type,
                                const std::string& description) {
  app.add_option(flag, values, description + "; may be repeated")
      ->allow_extra_args(false)
      ->type_name(type);
}

void CommandLine::AddUnitFlag(CLI::App& app) {
  AddRepeatable(app, "--unit", arguments_.units, "SENSOR=SERIAL", "The unit that is fitted");
}

void CommandLine::AddReason(CLI::App& app) {
  app.add_option("--reason", arguments_.reason, "Why, for the audit trail")->required();
}

void CommandLine::AddNoActivate(CLI::App& app) {
  app.add_flag("--no-activate", arguments_.no_activate,
               "Store the result, and leave it waiting for approval");
}

}  // namespace boresight::cli
