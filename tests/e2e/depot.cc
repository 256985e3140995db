#include "tests/e2e/depot.h"

#include "core/sim/point_pairs.h"

namespace boresight::test {
namespace {

namespace fs = std::filesystem;

std::string Output(const fs::path& program, const Words& arguments) {
  const Outcome outcome = Program(program, arguments, {}).Finish();
  if (outcome.status != 0) throw std::runtime_error(program.string() + ": " + outcome.err);
  return outcome.out;
}

}  // namespace

fs::path WriteQuickJob(const fs::path& folder, uint32_t seed) {
  return sim::WriteRecording(sim::RecordPointPairs({.seed = seed}), folder);
}

std::string SubmitAs(const client::Client& client, const client::JobFile& job,
                     const std::string& vehicle, const std::string& request_id) {
  v1::JobSpec spec = job.spec;
  spec.set_vehicle(vehicle);
  client.Upload(job.files);
  return client.Submit(spec, request_id).job_id();
}

Certificates::Certificates() {
  for (const std::string name : {"ca", "server", "client"}) {
    Words words = {"req",
                   "-x509",
                   "-newkey",
                   "ec",
                   "-pkeyopt",
                   "ec_paramgen_curve:P-256",
                   "-noenc",
                   "-days",
                   "2",
                   "-subj",
                   "/CN=" + name,
                   "-keyout",
                   dir / (name + ".key"),
                   "-out",
                   dir / (name + ".pem")};
    if (name != "ca") {
      words.insert(words.end(),
                   {"-CA", ca, "-CAkey", dir / "ca.key", "-addext", "basicConstraints=CA:FALSE",
                    "-addext", "subjectAltName=IP:127.0.0.1"});
    }
    Output("openssl", words);
  }
}

std::string MakeToken(const fs::path& data_dir, const std::string& name, const std::string& role,
                      const std::string& vehicle, const std::string& station) {
  Words words = {"token", name, "--role", role, "--data-dir", data_dir};
  if (!vehicle.empty()) words.insert(words.end(), {"--vehicle", vehicle});
  if (!station.empty()) words.insert(words.end(), {"--station", station});
  const std::string line = Output(BORESIGHT_SERVER, words);
  return line.substr(0, line.size() - 1);
}

std::string HttpAddress(Server& server) { return server.AwaitAddress("serving HTTP on "); }

HttpAnswer Curl(const std::string& url, const Words& flags) {
  Words words = {"-q", "--silent", "--path-as-is", "--write-out", "%{stderr}%{http_code}", url};
  words.insert(words.end(), flags.begin(), flags.end());
  const Outcome outcome = Program("curl", words, {}).Finish();
  return {std::stoi(outcome.err), outcome};
}

}  // namespace boresight::test
