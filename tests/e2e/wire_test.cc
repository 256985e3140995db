// The API as a client in another language meets it: generated stubs, and no client library.

#include "boresight/internal/v1/status.pb.h"
#include "boresight/v1/capture_service.grpc.pb.h"
#include "boresight/v1/job_service.grpc.pb.h"
#include "grpc/health/v1/health.grpc.pb.h"
#include "grpc/reflection/v1alpha/reflection.grpc.pb.h"
#include "tests/e2e/direct_channel.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

class Wire : public EndToEnd {
 protected:
  grpc::Status List(const std::string& request, v1::ListJobsResponse& response) {
    grpc::ClientContext context;
    return jobs.ListJobs(&context, FromText<v1::ListJobsRequest>(request), &response);
  }

  Server server{data_dir};
  std::shared_ptr<grpc::Channel> channel = DirectChannel(server.address());
  v1::JobService::Stub jobs{channel};
  v1::CaptureService::Stub captures{channel};
  grpc::ClientContext context;
};

TEST_F(Wire, AnswersHealthChecks) {
  namespace health = grpc::health::v1;
  health::HealthCheckResponse response;
  ASSERT_TRUE(health::Health::Stub(channel).Check(&context, {}, &response).ok());
  EXPECT_EQ(response.status(), health::HealthCheckResponse::SERVING);
}

TEST_F(Wire, DescribesItselfByReflection) {
  namespace reflection = grpc::reflection::v1alpha;
  reflection::ServerReflection::Stub stub(channel);
  const auto stream = stub.ServerReflectionInfo(&context);
  const auto ask = [&](const std::string& request) {
    reflection::ServerReflectionResponse response;
    stream->Write(FromText<reflection::ServerReflectionRequest>(request));
    stream->Read(&response);
    return response.DebugString();
  };
  for (const std::string name : {"CalibrationService", "CaptureService", "JobService"}) {
    EXPECT_THAT(ask("list_services: ''"), testing::HasSubstr("boresight.v1." + name));
  }
  EXPECT_THAT(ask("file_containing_symbol: 'boresight.v1.PointCloud'"),
              testing::HasSubstr("point_step"));
}

TEST_F(Wire, AnErrorCarriesErrorInfo) {
  v1::GetJobResponse response;
  const grpc::Status status = jobs.GetJob(&context, {}, &response);
  EXPECT_EQ(status.error_code(), grpc::NOT_FOUND);
  internal::v1::Status details;
  ASSERT_TRUE(details.ParseFromString(status.error_details()));
  EXPECT_EQ(details.details().at(0).type_url(), "type.googleapis.com/google.rpc.ErrorInfo");
  EXPECT_EQ(details.details().at(0).value(), "\n\tNOT_FOUND\x12\tboresight");
}

TEST_F(Wire, ALongErrorStillArrives) {
  v1::GetJobRequest request;
  for (int i = 0; i < 10'000; ++i) request.mutable_job_id()->append("é");
  v1::GetJobResponse response;
  EXPECT_EQ(jobs.GetJob(&context, request, &response).error_code(), grpc::NOT_FOUND);
}

TEST_F(Wire, ACutUploadLeavesNothing) {
  v1::UploadBlobRequest chunk;
  chunk.set_sha256(base::Sha256Of("abcdef"));
  chunk.set_size_bytes(6);
  chunk.set_data("abc");
  v1::UploadBlobResponse response;
  const auto stream = captures.UploadBlob(&context, &response);
  stream->Write(chunk);
  Await("the partial file", [&] { return CountFiles(data_dir / "servers") == 1; });
  context.TryCancel();
  Await("its removal", [&] { return CountFiles(data_dir / "servers") == 0; });
  EXPECT_EQ(CountFiles(data_dir / "blobs"), 0);
}

TEST_F(Wire, ASpecWithANanIsRefused) {
  const auto request = FromText<v1::SubmitJobRequest>("spec { tolerance { rotation_deg: nan } }");
  v1::SubmitJobResponse response;
  const grpc::Status status = jobs.SubmitJob(&context, request, &response);
  EXPECT_EQ(status.error_code(), grpc::INVALID_ARGUMENT);
  EXPECT_THAT(status.error_message(), testing::HasSubstr("tolerance.rotation_deg"));
}

TEST_F(Wire, PagesAreBoundedAndTokensBelongToTheirFilters) {
  const HeldBlob held(data_dir, scene().cloud());
  const client::Client client = server.Connect();
  for (int i = 0; i < 101; ++i) Submit(client);

  v1::ListJobsResponse page;
  ASSERT_TRUE(List("", page).ok());
  EXPECT_EQ(page.jobs_size(), 100);
  EXPECT_FALSE(page.jobs(0).has_spec());
  const std::string token = "page_token: '" + page.next_page_token() + "'";
  ASSERT_TRUE(List(token, page).ok());
  EXPECT_EQ(page.jobs_size(), 1);
  EXPECT_EQ(page.next_page_token(), "");

  for (const std::string& bad : Words{token + " vehicle: 'van'", "page_token: '7'", "page_size: -1",
                                      "states: JOB_STATE_UNSPECIFIED"}) {
    EXPECT_EQ(List(bad, page).error_code(), grpc::INVALID_ARGUMENT) << bad;
  }
}

}  // namespace
}  // namespace boresight::test
