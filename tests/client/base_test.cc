#include <cstdlib>
#include <limits>

#include "base/digest.h"
#include "base/messages.h"
#include "base/suggest.h"
#include "base/text.h"
#include "client/rotation.h"
#include "tests/support/protos.h"

namespace boresight {
namespace {

using test::FromText;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Not;
using testing::Optional;
using testing::Pointwise;

TEST(OpenSsl, StillWorksWhileAProgramExits) {
  const auto program = [] {
    std::atexit([] { std::_Exit(base::IsSha256(base::Sha256Of("late")) ? 0 : 1); });
    base::Sha256Of("early");
    std::exit(2);
  };
  EXPECT_EXIT(program(), testing::ExitedWithCode(0), "");
}

TEST(Text, PrintableKeepsWordsAndEscapesTheRest) {
  EXPECT_EQ(base::Printable("caméra 前"), "caméra 前");
  EXPECT_EQ(base::Printable("a\x1b[2J\r\n\x7f"), R"(a\x1b[2J\x0d\x0a\x7f)");
  EXPECT_EQ(base::Printable("\xc2\x9b\xe2\x80\xa8"), R"(\u009b\u2028)");
  EXPECT_EQ(base::Printable("cam\xe9ra\xc3"), R"(cam\xe9ra\xc3)");
}

TEST(Suggestions, AreOnlyForNearMisses) {
  const auto offer = [](const char* word) {
    const std::string text = base::DescribeUnknown(
        "key", word, {"m", "mm", "xyz_m", "rpy_deg", "sensors", "shots", "top", "cam1", "cam2"});
    const std::string lead = "Did you mean '";
    const size_t start = text.find(lead);
    return start == std::string::npos
               ? ""
               : text.substr(start + lead.size(), text.find("'?") - start - lead.size());
  };
  for (const auto& [word, meant] :
       std::vector<std::pair<const char*, const char*>>{{"SHOTS", "shots"},
                                                        {"shoots", "shots"},
                                                        {"snesor", "sensors"},
                                                        {"xyz", "xyz_m"},
                                                        {"tpo", "top"},
                                                        {"Cam1", "cam1"},
                                                        {"cm", ""},
                                                        {"rpy_rad", ""},
                                                        {"lidars", ""},
                                                        {"cam3", ""},
                                                        {"s", ""},
                                                        {"topology", ""}})
    EXPECT_EQ(offer(word), meant) << word;
  EXPECT_EQ(base::DescribeUnknown("unit", "inch", {"m", "mm"}),
            "unknown unit 'inch'. Known here: m, mm.");
}

TEST(Text, LowercaseChangesOnlyAsciiLetters) {
  EXPECT_EQ(base::Lowercase("@AZ[ 16UC1 É"), "@az[ 16uc1 É");
}

TEST(Text, APlainFileNameCannotLeaveItsFolder) {
  EXPECT_TRUE(base::IsPlainFileName("overlay-1_front.jpg"));
  for (const char* name : {"", "..", ".hidden", "/root", "a/b", "a\\b", "a\nb"}) {
    EXPECT_FALSE(base::IsPlainFileName(name)) << name;
  }
}

TEST(Messages, MalformedFieldsAreFoundByPath) {
  auto spec = FromText<v1::JobSpec>("targets {} targets { box { size_m: [1, 2] } }");
  EXPECT_EQ(base::FindMalformedField(spec), std::nullopt);

  spec.mutable_targets(1)->mutable_box()->set_size_m(1, std::numeric_limits<double>::quiet_NaN());
  EXPECT_THAT(base::FindMalformedField(spec), Optional(HasSubstr("targets[1].box.size_m[1]")));

  spec.set_vehicle("\xff");
  EXPECT_THAT(base::FindMalformedField(spec), Optional(HasSubstr("vehicle is not UTF-8")));

  ASSERT_TRUE(spec.ParseFromString("\x78\x01"));  // Field 15, as a later release might send.
  EXPECT_THAT(base::FindMalformedField(spec), Optional(HasSubstr("field 15")));
}

TEST(Messages, JsonHasProtoNamesZerosAndSortedSensors) {
  auto result = FromText<v1::Calibration>(R"(
      verdict: VERDICT_FAIL
      sensors { key: "c" } sensors { key: "b" }
      sensors { key: "a" value { reference_from_sensor { translation_m { x: 1 } } } })");
  const std::string json = base::ToJson(result);
  EXPECT_THAT(json, HasSubstr(R"("verdict": "VERDICT_FAIL")"));
  EXPECT_THAT(json, HasSubstr(R"("reference_from_sensor")"));
  EXPECT_THAT(json, HasSubstr(R"("y": 0)"));
  EXPECT_THAT(json, HasSubstr(R"("findings": [])"));
  EXPECT_THAT(json, Not(HasSubstr(R"("version")")));
  EXPECT_THAT(json, testing::ContainsRegex(R"("a":.*"b":.*"c":)"));

  result.set_version(3);
  EXPECT_THAT(base::ToJson(result), HasSubstr(R"("version": 3)"));
}

TEST(Rotation, FollowsUrdf) {
  const client::Triple rpy_deg = {5.729577951, -11.459155903, 17.188733854};  // 0.1, -0.2, 0.3.
  v1::Pose pose;
  *pose.mutable_translation_m() = client::ToVector3({1, 2, 3});
  *pose.mutable_rotation() = client::QuaternionFromRpy(rpy_deg);
  const v1::Quaternion& q = pose.rotation();
  EXPECT_THAT((std::array{q.x(), q.y(), q.z(), q.w()}),
              Pointwise(DoubleNear(1e-8), {0.064071348, -0.091157549, 0.153439302, 0.981856173}));
  EXPECT_THAT(client::Transform(pose, {1, 0, 0}),
              Pointwise(DoubleNear(1e-8), {1.936293364, 2.289629478, 3.198669331}));
  EXPECT_THAT(client::RpyDegFromQuaternion(q), Pointwise(DoubleNear(1e-8), rpy_deg));
}

TEST(Rotation, AtGimbalLockRollMovesIntoYaw) {
  EXPECT_THAT(client::RpyDegFromQuaternion(client::QuaternionFromRpy({10, 90, 40})),
              Pointwise(DoubleNear(1e-5), {0.0, 90.0, 30.0}));
  EXPECT_THAT(client::RpyDegFromQuaternion(client::QuaternionFromRpy({10, -90, 40})),
              Pointwise(DoubleNear(1e-5), {0.0, -90.0, 50.0}));
}

}  // namespace
}  // namespace boresight
