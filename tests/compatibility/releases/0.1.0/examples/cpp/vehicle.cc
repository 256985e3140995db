// Calibrates a vehicle from a job file, and prints where its sensors are.

#include <fstream>
#include <iostream>

#include "client/client.h"
#include "client/job_file/job_file.h"

int main(int argc, char** argv) {
  using namespace boresight;
  if (argc != 6) {
    std::cerr << "Usage: vehicle HOST:PORT CA_FILE TOKEN_FILE VEHICLE JOB_FILE\n";
    return 2;
  }
  client::ConnectOptions options = {.ca_file = argv[2]};
  std::ifstream(argv[3]) >> options.token;

  try {
    const auto server = client::Client::Connect(argv[1], options);
    client::JobFile job_file = client::ReadJobFile(argv[5]);
    job_file.spec.set_vehicle(argv[4]);
    server.Upload(job_file.files);
    const v1::Job job = server.Watch(server.Submit(job_file.spec).job_id());

    std::cout << v1::Verdict_Name(job.verdict()) << " " << job.error().message() << "\n";
    for (const auto& [name, sensor] : job.result().sensors())
      std::cout << name << ": " << sensor.reference_from_sensor().ShortDebugString() << "\n";
    return job.verdict() == v1::VERDICT_PASS ? 0 : 1;
  } catch (const client::Error& error) {
    std::cerr << error.what() << "\n";
    return 2;
  }
}
