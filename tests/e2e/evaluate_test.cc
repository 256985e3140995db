// `boresight evaluate`, and the inputs that targets and hints name.

#include <regex>

#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::HasSubstr;

class Evaluate : public EndToEnd {
 protected:
  Outcome Run(const Words& arguments) {
    return Program(BORESIGHT_CLI, arguments, {"BORESIGHT_SERVER=" + server.address()}).Finish();
  }

  // The scene has no slit box.
  std::string Job(const std::string& from = "^$", const std::string& to = "") {
    dir.Write("1.pcd", base::ReadFile(scene().cloud().path));
    dir.Write("1.jpg", base::ReadFile(scene().image().path));
    dir.Write("2.pcd", "no partner");
    const std::string text = R"(vehicle: simulated
sensors: {lidar: {kind: lidar}, camera: {kind: camera}}
targets: {slits: {kind: slit_box, width_m: 0.3, depth_m: 0.2}}
sequence: {lidar: '*.pcd', camera: '*.jpg'})";
    return dir.Write(base::RandomId() + ".yaml", std::regex_replace(text, std::regex(from), to));
  }

  Server server{data_dir};
};

TEST_F(Evaluate, FailsWithoutEdgesAndStoresNothing) {
  ASSERT_THAT(Run({"calibrate", scene().job_path()}), Exits(0, ""));
  ASSERT_THAT(Run({"calibrate", scene().Edited("translation_m: 0.03", "translation_m: 0.00001")}),
              Exits(3, ""));
  const Outcome outcome = Run({"evaluate", Job(), "--json"});
  ASSERT_THAT(outcome, Exits(1, "leaves 1 file without a partner"));
  const auto evaluation = outcome.Json<v1::Evaluation>();
  EXPECT_EQ(evaluation.version(), 1);
  ASSERT_FALSE(evaluation.findings().empty());
  EXPECT_EQ(evaluation.findings().rbegin()->reason(), "FILES_UNPAIRED");
  EXPECT_THAT(Run({"evaluate", Job(), "--version", "2"}).out,
              HasSubstr("simulated, version 2: no edge"));

  EXPECT_EQ(server.Connect().ListJobs().jobs_size(), 2);
  EXPECT_THAT(Run({"show", "simulated", "--version", "3"}), Exits(2, "no version 3"));
}

TEST_F(Evaluate, NamesWhatIsNotStored) {
  ASSERT_THAT(Run({"calibrate", scene().job_path()}), Exits(0, ""));
  EXPECT_THAT(Run({"evaluate", Job(), "--vehicle", "bus"}), Exits(2, "'bus' has no active"));
  EXPECT_THAT(Run({"evaluate", Job(), "--version", "2"}), Exits(2, "no version 2"));
  EXPECT_THAT(Run({"evaluate", Job(), "--version", "0"}), Exits(2, "no version 0"));
  EXPECT_THAT(Run({"evaluate", Job("camera:", "rear:")}),
              Exits(2, "no sensor 'rear' in version 1"));
  EXPECT_THAT(Run({"evaluate", Job("kind: camera", "kind: lidar")}), Exits(2, "Correct its kind"));
}

TEST_F(Evaluate, ItsTargetsAndThoseOfACalibrationDoNotMix) {
  EXPECT_THAT(Run({"evaluate", scene().job_path()}), Exits(2, "Use a slit_box or wall_corners"));
  EXPECT_THAT(Run({"calibrate", Job()}), Exits(2, "Use `boresight evaluate`"));
}

TEST_F(Evaluate, EveryTableMustBeUploaded) {
  const std::string input =
      "{ name: 'table' type: INPUT_TYPE_FILE sha256: '" + base::Sha256Of("absent") + "' }";
  for (const std::string& part : {"targets { name: 't' point_pairs { pairs " + input + " } }",
                                  "targets { name: 't' control_field { points " + input + " } }",
                                  "shots { captures { hints { points_px " + input + " } } }"}) {
    const auto spec = FromText<v1::JobSpec>("vehicle: 'van' " + part);
    EXPECT_THAT([&] { server.Connect().Submit(spec); },
                FailsWith(v1::ERROR_REASON_BLOB_MISSING, "table"));
    EXPECT_THAT([&] { server.Connect().Evaluate(spec); },
                FailsWith(v1::ERROR_REASON_BLOB_MISSING, "table"));
  }
}

}  // namespace
}  // namespace boresight::test
