// Who may do what: every RPC and route against every role.

#include <grpcpp/generic/generic_stub.h>

#include <map>

#include "base/messages.h"
#include "grpc/reflection/v1alpha/reflection.grpc.pb.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/direct_channel.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

namespace pb = google::protobuf;
using testing::HasSubstr;
using testing::Not;

enum Who { kOwnVehicle = 1, kViewer = 2, kOperator = 4, kOtherVehicle = 8, kTechnician = 16 };
constexpr int kReaders = kOwnVehicle | kViewer | kOperator | kTechnician;
constexpr int kSubmitters = kOwnVehicle | kOperator;
constexpr int kStaff = kViewer | kOperator | kTechnician;

struct Rule {
  std::string what;  // An RPC, or a route with any method that is neither GET nor POST.
  int allowed = 0;
  std::string request = {};
  bool finds_nothing = false;  // Those whom it admits are told that there is no such layout.
};

// The vehicle is "van". It has two versions and a cancelled job.
class Access : public EndToEnd {
 protected:
  Access() {
    const client::Client van = As(kOwnVehicle);
    van.Watch(SubmitAs(van, job, "van"));
    done = van.Watch(SubmitAs(van, job, "van"));
    const HeldBlob held(data_dir, job.files.at(0));
    cancelled = van.Cancel(SubmitAs(van, job, "van")).job_id();
    std::filesystem::remove(BlobFile(data_dir, job.files.at(0).input.sha256()));
    van.Upload(job.files);
    As(kOperator).RevokeToken("revoked");
  }

  client::Client As(Who who) const {
    return client::Client::Connect(server.address(), {.token = secrets.at(who)});
  }

  std::shared_ptr<grpc::Channel> Channel() const { return DirectChannel(server.address()); }

  // By their short names, as the server itself lists them.
  std::map<std::string, const pb::MethodDescriptor*> Methods() const {
    namespace reflection = grpc::reflection::v1alpha;
    grpc::ClientContext context;
    reflection::ServerReflection::Stub stub(Channel());
    const auto stream = stub.ServerReflectionInfo(&context);
    stream->Write(FromText<reflection::ServerReflectionRequest>("list_services: ''"));
    reflection::ServerReflectionResponse response;
    stream->Read(&response);
    std::map<std::string, const pb::MethodDescriptor*> methods;
    for (const auto& listed : response.list_services_response().service()) {
      if (listed.name().starts_with("grpc.")) continue;
      const pb::ServiceDescriptor* service =
          pb::DescriptorPool::generated_pool()->FindServiceByName(listed.name());
      for (int i = 0; i < service->method_count(); ++i)
        methods[service->method(i)->name()] = service->method(i);
    }
    return methods;
  }

  // OK as soon as any answer comes.
  grpc::Status Invoke(const pb::MethodDescriptor& method, const std::string& text,
                      const std::string& secret) const {
    const std::unique_ptr<pb::Message> request(
        pb::MessageFactory::generated_factory()->GetPrototype(method.input_type())->New());
    EXPECT_TRUE(pb::TextFormat::ParseFromString(text, request.get()));
    const grpc::Slice bytes(request->SerializeAsString());
    grpc::ClientContext context;
    if (!secret.empty()) context.AddMetadata("authorization", "Bearer " + secret);
    grpc::CompletionQueue queue;
    const auto call = grpc::GenericStub(Channel()).PrepareCall(
        &context, "/" + method.service()->full_name() + "/" + method.name(), &queue);
    const auto await = [&] {
      void* tag = nullptr;
      bool ok = false;
      return queue.Next(&tag, &ok) && ok;
    };
    call->StartCall(&queue);
    await();
    call->WriteLast(grpc::ByteBuffer(&bytes, 1), {}, &queue);
    await();
    grpc::ByteBuffer response;
    call->Read(&response, &queue);
    const bool answered = await();
    if (answered) context.TryCancel();
    grpc::Status status;
    call->Finish(&status, &queue);
    await();
    return answered ? grpc::Status::OK : status;
  }

  std::map<Who, std::string> secrets = {
      {kOwnVehicle, MakeToken(data_dir, "van", "vehicle", "van")},
      {kViewer, MakeToken(data_dir, "screen", "viewer")},
      {kOperator, MakeToken(data_dir, "alice", "operator")},
      {kTechnician, MakeToken(data_dir, "tom", "technician", "", "elsewhere")},
      {kOtherVehicle, MakeToken(data_dir, "bus", "vehicle", "bus")}};
  Words strangers = {"", "boresight_" + std::string(64, '0'),
                     MakeToken(data_dir, "revoked", "operator")};
  Server server{data_dir, {"--require-tokens", "--http", "127.0.0.1:0"}};
  client::JobFile job = client::ReadJobFile(WriteQuickJob(dir / "job"));
  v1::Job done;
  std::string cancelled;
};

TEST_F(Access, EveryRpcAdmitsOnlyItsRoles) {
  const std::string van = "vehicle: 'van' ";
  const std::string id = "job_id: '" + done.job_id() + "' ";
  const std::string table = job.files.at(0).input.ShortDebugString();
  v1::JobSpec spec = job.spec;
  spec.set_vehicle("van");
  spec.set_check_only(true);
  const std::string sensors = "sensors { name: 'lidar' kind: SENSOR_KIND_LIDAR } ";
  const Scene& pictured = scene();
  const v1::Job with_pictures =
      As(kOperator).Watch(SubmitAs(As(kOwnVehicle), pictured.job(), "van"));
  v1::JobSpec evaluation = pictured.job().spec;
  evaluation.set_vehicle("van");
  evaluation.mutable_targets(0)->mutable_wall_corners();
  for (v1::Capture& capture : *evaluation.mutable_shots(0)->mutable_captures())
    capture.clear_hints();

  const client::LocalFile foreign =
      client::DescribeFile(dir.Write("cart.yaml", "sensors: {lidar: {kind: lidar}}"), "cart.yaml");
  As(kOperator).Upload({&foreign, 1});

  const std::vector<Rule> rules = {
      {"FindMissingBlobs", kSubmitters | kOtherVehicle | kTechnician},
      {"UploadBlob", kSubmitters | kOtherVehicle | kTechnician,
       "sha256: '" + base::Sha256Of("a") + "' size_bytes: 1 data: 'a'"},
      {"DrawTarget", kSubmitters | kOtherVehicle | kTechnician,
       "target { name: 'b' board { size_m: [1, 1] } } format: 'svg'"},
      {"InspectInput", kSubmitters | kTechnician, "input { " + table + "}"},
      {"EvaluateCalibration", kSubmitters, "spec { " + evaluation.ShortDebugString() + "}"},
      {"GetJob", kReaders, id},
      {"ListJobs", kReaders, van},
      {"WatchJob", kReaders, id},
      {"DrawPictures", kReaders, id},
      {"DownloadArtifact", kReaders,
       "job_id: '" + with_pictures.job_id() + "' name: '" +
           with_pictures.result().artifacts().at(0).name() + "'"},
      {"CancelJob", kSubmitters, "job_id: '" + cancelled + "'"},
      {"GetCalibration", kReaders, van + "version: 1"},
      {"GetActiveCalibration", kReaders, van},
      {"WatchActiveCalibration", kReaders, van},
      {"ListCalibrations", kReaders, van},
      {"CompareCalibrations", kReaders, van},
      {"ListActivations", kReaders, van},
      {"ListChecks", kReaders, van},
      {"ExportCalibration", kReaders, van + "format: 'urdf'"},
      {"DrawOverlay", kReaders,
       van + "job_id: '" + with_pictures.job_id() + "' shot: 1 camera: 'camera'"},
      {"DownloadReport", kReaders, van},
      {"ActivateCalibration", kOperator,
       van + "version: 1 expected_active_version: 3 reason: 'a test'"},
      {"RollBackCalibration", kOperator, van + "expected_active_version: 1 reason: 'a test'"},
      {"GetStanding", kReaders, van},
      {"RejectCalibration", kOperator, van + "version: 1 reason: 'a test'"},
      {"ScreenJob", kSubmitters, van},
      {"SubmitJob", kSubmitters, "spec { " + spec.ShortDebugString() + "}"},
      {"RerunJob", kSubmitters, id},
      {"ListVehicles", kStaff},
      {"RegisterRig", kOperator, "rig { " + van + sensors + "}"},
      {"GetRig", kReaders, van},
      {"DeleteRig", kOperator, van},
      {"RegisterStation", kOperator,
       "station { name: 'bay' targets { name: 'dots' laser_spots {} } }"},
      {"GetStation", kStaff, "name: 'bay'"},
      {"ListStations", kStaff},
      {"ListLayouts", kStaff, "station: 'bay'"},
      {"ListStationChanges", kStaff, "station: 'bay'"},
      {"ListAffectedCalibrations", kStaff, "station: 'bay'"},
      {"GetLayout", kStaff, "station: 'bay'", true},
      {"ProposeLayout", kOperator | kTechnician, "station: 'elsewhere'", true},
      {"ActivateLayout", kOperator, "station: 'bay' layout: 1 etag: '1' reason: 'a test'", true},
      {"DeleteStation", kOperator, "name: 'bay'"},
      {"RegisterModel", kOperator, "model { name: 'mk2' rig { " + sensors + "} }"},
      {"ListModels", kStaff},
      {"DeleteModel", kOperator, "name: 'mk2'"},
      {"RegisterUnit", kOperator,
       "unit { serial: 'A' camera { intrinsics { width: 64 height: 64 fx: 50 fy: 50 cx: 32 cy: 32 "
       "} } }"},
      {"ListUnits", kStaff},
      {"ImportCalibration", kOperator, "reason: 'a test' rig { vehicle: 'cart' " + sensors + "}"},
      {"ReadCalibrationFiles", kOperator,
       "vehicle: 'cart' files { key: 'job.yaml' value: '" + foreign.input.sha256() + "' }"},
      {"WithdrawCalibration", kOperator, "vehicle: 'cart' version: 1 reason: 'a test'"},
      {"ArchiveVehicle", kOperator, "vehicle: 'cart' reason: 'a test'"},
      {"DownloadFleet", kStaff},
      {"ListEvents", kStaff},
      {"WatchFleet", kStaff},
      {"CreateWebhook", kOperator,
       "webhook { name: 'hook' url: 'http://" + HttpAddress(server) + "/none' }"},
      {"ListWebhooks", kOperator},
      {"DeleteWebhook", kOperator, "name: 'hook'"},
      {"CreateToken", kOperator, "token { name: 'new' role: ROLE_VIEWER }"},
      {"ListTokens", kOperator},
      {"RevokeToken", kOperator, "name: 'new'"}};

  auto untested = Methods();
  for (const Rule& rule : rules) {
    const pb::MethodDescriptor& method = *untested.extract(rule.what).mapped();
    for (const std::string& secret : strangers)
      EXPECT_EQ(Invoke(method, rule.request, secret).error_code(), grpc::UNAUTHENTICATED)
          << rule.what;
    for (const auto& [who, secret] : secrets) {
      const bool hidden = rule.what == "InspectInput" && who == kOtherVehicle;
      const grpc::Status status = Invoke(method, rule.request, secret);
      const grpc::StatusCode admitted = rule.finds_nothing ? grpc::NOT_FOUND : grpc::OK;
      EXPECT_EQ(status.error_code(), (rule.allowed & who) != 0 ? admitted
                                     : hidden                  ? grpc::FAILED_PRECONDITION
                                                               : grpc::PERMISSION_DENIED)
          << rule.what << " as " << who << ": " << status.error_message();
    }
  }
  EXPECT_THAT(untested, testing::IsEmpty());
}

// A rule with a request is an action. tests/http/openapi_test.py holds every route to the roles
// that its description gives.
TEST_F(Access, EveryRouteAdmitsOnlyItsRoles) {
  const std::string site = "http://" + HttpAddress(server);
  const auto status = [&](const Rule& rule, const std::string& secret) {
    Words flags = secret.empty() ? Words() : Words{"--oauth2-bearer", secret};
    if (!rule.request.empty()) flags.insert(flags.end(), {"--json", rule.request});
    const size_t path = rule.what.find('/');
    if (path > 0) flags.insert(flags.end(), {"--request", rule.what.substr(0, path - 1)});
    return Curl(site + rule.what.substr(path), flags).status;
  };
  const std::string van = "/api/v1/vehicles/van/";
  const std::string jobs = "/api/v1/jobs/";
  const std::string bay = "/api/v1/stations/bay/";
  const auto exported =
      Curl(site + van + "export?format=urdf", {"--oauth2-bearer", secrets.at(kViewer)})
          .body.Json<v1::ExportCalibrationResponse>();
  v1::SubmitJobRequest check;
  *check.mutable_spec() = done.spec();
  check.mutable_spec()->set_check_only(true);
  const std::string rig = R"({"rig": {"sensors": [{"name": "a", "kind": "SENSOR_KIND_LIDAR"}]})";
  constexpr int kUploaders = kSubmitters | kOtherVehicle | kTechnician;
  const std::vector<Rule> rules = {
      {"/metrics", kStaff},
      {"/api/v1/blobs", kUploaders, "a"},
      {"PUT /api/v1/blobs/" + base::Sha256Of("a"), kUploaders, "a"},
      {"/api/v1/jobs/screen", kSubmitters, R"({"vehicle": "van"})"},
      {jobs + done.job_id() + "/wait", kReaders},
      {"/api/v1/token", kReaders | kOtherVehicle},
      {"/api/v1/jobs", kReaders | kOtherVehicle},
      {"/api/v1/jobs?vehicle=van", kReaders},
      {jobs + done.job_id(), kReaders},
      {jobs + done.job_id() + "/artifacts/" + done.result().artifacts().at(0).name(), kReaders},
      {jobs + cancelled + "/cancel", kSubmitters, "{}"},
      {"/api/v1/vehicles", kStaff},
      {"/api/v1/vehicles/van", kReaders},
      {van + "calibrations", kReaders},
      {van + "calibrations/active", kReaders},
      {van + "calibrations/1", kReaders},
      {van + "activations", kReaders},
      {van + "checks", kReaders},
      {van + "standing", kReaders},
      {"/api/v1/events?after_sequence=1", kStaff},
      {"/api/v1/fleet.csv", kStaff},
      {van + "comparison", kReaders},
      {van + "export?format=urdf", kReaders},
      {van + "export/" + exported.files().at(0).name() + "?format=urdf", kReaders},
      {van + "report?version=1", kReaders},
      {van + "activate", kOperator,
       R"({"version": 1, "expected_active_version": 2, "reason": "a test"})"},
      {van + "rollback", kOperator, R"({"expected_active_version": 1, "reason": "a test"})"},
      {jobs + done.job_id() + "/rerun", kSubmitters, "{}"},
      {van + "reject", kOperator, R"({"version": 1, "reason": "a test"})"},
      {"/api/v1/vehicles/cart/withdraw", kOperator, R"({"version": 1, "reason": "a test"})"},
      {"/api/v1/vehicles/cart/archive", kOperator, R"({"reason": "a test"})"},
      {"/api/v1/jobs", kSubmitters, base::ToJson(check)},
      {"PUT " + van + "rig", kOperator, rig + "}"},
      {van + "rig", kReaders},
      {"DELETE " + van + "rig", kOperator},
      {"/api/v1/vehicles/bike/import", kOperator, rig + R"(, "reason": "a test"})"},
      {"/api/v1/stations", kStaff},
      {"/api/v1/stations/bay", kStaff},
      {bay + "layouts", kStaff},
      {bay + "changes", kStaff},
      {bay + "affected", kStaff},
      {bay + "layouts/active", kStaff, "", true},
      {bay + "layouts/1", kStaff, "", true},
      {bay + "propose", kOperator, "{}", true},
      {bay + "activate", kOperator, R"({"layout": 1, "etag": "1", "reason": "a test"})", true},
      {"DELETE /api/v1/stations/bay", kOperator}};
  As(kOperator).Register(FromText<v1::Station>("name: 'bay' targets { name: 'a' laser_spots {} }"));
  As(kOperator).Watch(SubmitAs(As(kOperator), job, "cart"));
  for (const Rule& rule : rules) {
    for (const std::string& secret : strangers) EXPECT_EQ(status(rule, secret), 401) << rule.what;
    const int admitted = rule.finds_nothing ? 404 : 200;
    for (const auto& [who, secret] : secrets)
      EXPECT_EQ(status(rule, secret), (rule.allowed & who) != 0 ? admitted : 403)
          << rule.what << " as " << who;
  }
  for (const char* open : {"/healthz", "/", "/dashboard/app.js", "/api/v1/openapi.json"})
    EXPECT_EQ(status({open}, ""), 200) << open;
}

TEST_F(Access, AVehicleLearnsNothingOfAnother) {
  const client::Client bus = As(kOtherVehicle);
  EXPECT_EQ(bus.ListJobs().jobs_size(), 0);
  EXPECT_EQ(As(kOwnVehicle).ListJobs().jobs_size(), 3);
  v1::JobSpec spec = job.spec;
  spec.set_vehicle("bus");
  EXPECT_THAT([&] { bus.Submit(spec); }, FailsWith(v1::ERROR_REASON_BLOB_MISSING));
  int64_t sent = 0;
  bus.Upload(job.files, [&](int64_t bytes, int64_t) { sent = bytes; });
  EXPECT_EQ(sent, job.files.at(0).size_bytes);
  EXPECT_THAT([&] { bus.Submit(spec, done.request_id()); },
              testing::ThrowsMessage<base::Error>(Not(HasSubstr(done.job_id()))));
  EXPECT_EQ(bus.Watch(bus.Submit(spec).job_id()).submitter(), "bus");
}

TEST_F(Access, AVehicleKeepsToItsRig) {
  As(kOperator).Register(FromText<v1::Rig>(
      "vehicle: 'van' tolerance { rotation_deg: 0.3 } sensors { name: 'lidar' "
      "kind: SENSOR_KIND_LIDAR } sensors { name: 'camera' kind: SENSOR_KIND_CAMERA }"));
  const client::Client van = As(kOwnVehicle);
  job.spec.clear_tolerance();
  EXPECT_EQ(van.GetJob(SubmitAs(van, job, "van")).spec().tolerance().rotation_deg(), 0.3);
  job.spec.mutable_tolerance()->set_translation_m(0.5);
  EXPECT_THAT([&] { SubmitAs(van, job, "van"); },
              FailsWith(v1::ERROR_REASON_PERMISSION_DENIED, "tolerance"));
  EXPECT_NO_THROW(SubmitAs(As(kOperator), job, "van"));
  EXPECT_THAT([&] { van.Rerun(done.job_id()); },
              FailsWith(v1::ERROR_REASON_PERMISSION_DENIED, "tolerance"));
  job.spec.clear_tolerance();
  job.spec.add_retired("camera");
  EXPECT_THAT([&] { SubmitAs(van, job, "van"); },
              FailsWith(v1::ERROR_REASON_PERMISSION_DENIED, "retires 'camera'"));
  job.spec.mutable_sensors(1)->set_name("other");
  EXPECT_THAT([&] { SubmitAs(van, job, "van"); },
              FailsWith(v1::ERROR_REASON_PERMISSION_DENIED, "its rig lacks"));
}

TEST_F(Access, ATechnicianRunsJobsOnlyAtItsStations) {
  for (const std::string name : {"elsewhere", "here"})
    As(kOperator).Register(
        FromText<v1::Station>("name: '" + name + "' targets { name: 'w' wall_corners {} }"));
  const client::Client tom = As(kTechnician);
  job.spec.set_station("here");
  EXPECT_THAT([&] { SubmitAs(tom, job, "van"); },
              FailsWith(v1::ERROR_REASON_PERMISSION_DENIED, "only for jobs at 'elsewhere'"));
  job.spec.set_station("elsewhere");
  const v1::Job own = tom.Watch(SubmitAs(tom, job, "van"));
  EXPECT_EQ(tom.Watch(tom.Rerun(own.job_id()).job_id()).state(), kSucceeded);
  EXPECT_EQ(tom.ListJobs(FromText<v1::ListJobsRequest>("station: 'elsewhere'")).jobs_size(), 2);
  EXPECT_EQ(tom.ListJobs(FromText<v1::ListJobsRequest>("station: 'here'")).jobs_size(), 0);
  // A wider tolerance would be an approval by another name.
  job.spec.mutable_sensors(1)->mutable_tolerance()->set_rotation_deg(5);
  EXPECT_THAT([&] { SubmitAs(tom, job, "van"); },
              FailsWith(v1::ERROR_REASON_PERMISSION_DENIED, "tolerance"));
}

TEST_F(Access, RevokingATokenEndsItsWatch) {
  const HeldBlob held(data_dir, job.files.at(0));
  const client::Client van = As(kOwnVehicle);
  const std::string id = SubmitAs(van, job, "van");
  const auto revoke = [&](const v1::JobEvent&) { As(kOperator).RevokeToken("van"); };
  EXPECT_THAT([&] { van.Watch(id, {.on_event = revoke}); },
              FailsWith(v1::ERROR_REASON_UNAUTHENTICATED, "revoked"));
}

TEST_F(Access, TheCommandMakesAndUsesTokensAndTheTrailNamesThem) {
  const auto run = [&](const Words& words, const std::string& secret) {
    return Program(BORESIGHT_CLI, words,
                   {"BORESIGHT_SERVER=" + server.address(), "BORESIGHT_TOKEN=" + secret})
        .Finish();
  };
  const std::string line =
      run({"create-token", "bob", "--role", "operator"}, secrets.at(kOperator)).out;
  const std::string file = dir.Write("bob.token", "\xEF\xBB\xBF" + line + "\r\n");
  EXPECT_THAT(Program(BORESIGHT_CLI, {"jobs", "--token-file", file}, {}).Finish(),
              Exits(2, "but no server"));
  EXPECT_THAT(run({"rollback", "van", "--reason", "drift"}, ""), Exits(2, "needs a token"));
  EXPECT_THAT(run({"rollback", "van", "--reason", "drift", "--token-file", file}, ""),
              Exits(0, ""));
  EXPECT_THAT(run({"audit", "van"}, secrets.at(kViewer)).out,
              testing::ContainsRegex("2 +1 +rolled back +bob +drift\n.*passed +van "));
  EXPECT_THAT(run({"tokens"}, secrets.at(kOperator)).out,
              testing::AllOf(HasSubstr("bob"), Not(HasSubstr("boresight_"))));
  EXPECT_THAT(server.Err(), Not(HasSubstr("boresight_")));
}

}  // namespace
}  // namespace boresight::test
