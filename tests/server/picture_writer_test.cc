#include "server/jobs/picture_writer.h"

#include <gmock/gmock.h>

#include "base/descriptor.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

class Pictures : public testing::Test {
 protected:
  void Draw(const std::string& name, const std::string& bytes) {
    internal::v1::Picture picture;
    picture.set_name(name);
    picture.set_data(bytes);
    writer.Add(picture);
  }
  void List(const std::string& name) {
    solution.mutable_calibration()->add_artifacts()->set_name(name);
  }
  static auto Names(const std::string& name) {
    return testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr(name));
  }

  test::TempDir dir;
  test::TempDir scratch;
  Blobs blobs{dir.path(), scratch.path()};
  PictureWriter writer{blobs};
  internal::v1::Solution solution;
};

TEST_F(Pictures, AreStoredUnderTheirNamesInWhateverOrderTheyCome) {
  constexpr int kCount = 20;
  for (int i = 1; i <= kCount; ++i) {
    Draw(std::to_string(i), std::string(i, 'x'));
    List(std::to_string(kCount + 1 - i));
  }
  const v1::Calibration result = writer.Complete(solution);
  ASSERT_EQ(result.artifacts_size(), kCount);
  for (const v1::Artifact& artifact : result.artifacts()) {
    const int size = std::stoi(artifact.name());
    EXPECT_EQ(artifact.size_bytes(), size);
    EXPECT_EQ(base::ReadFile(blobs.PathOf(artifact.sha256())), std::string(size, 'x'));
  }
}

TEST_F(Pictures, MustAllHaveCome) {
  List("plan.svg");
  EXPECT_THAT([&] { writer.Complete(solution); }, Names("plan.svg"));
}

TEST_F(Pictures, MayNotShareAName) {
  Draw("plan.svg", "one");
  Draw("plan.svg", "other");
  EXPECT_THAT([&] { writer.Complete(solution); }, Names("plan.svg"));
}

TEST_F(Pictures, ThatCannotBeWrittenAreAnError) {
  std::filesystem::remove(scratch.path());
  Draw("plan.svg", "one");
  List("plan.svg");
  EXPECT_THAT([&] { writer.Complete(solution); }, Names(scratch.path()));
}

}  // namespace
}  // namespace boresight::server
