#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "core/formats/decode.h"
#include "core/formats/point_tables.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

struct Grouping {
  std::string delimiter;
  std::string space;
  char mark = '.';
};

std::vector<Grouping> Groupings() {
  std::vector<Grouping> all;
  for (const char* space : {" ", "\u00A0", "\u202F", "\u2009", "\xA0"}) {
    for (const char* delimiter : {" ", "\t", ";", ",", ", "}) {
      all.push_back({delimiter, space});
      if (delimiter[0] != ',') all.push_back({delimiter, space, ','});
    }
  }
  return all;
}

// Rows of millimetres between `least` and 3,000.
std::string GroupedRows(const Grouping& how, uint32_t seed, int least, bool ids) {
  std::mt19937 random(seed);
  std::string text;
  for (int row = 1; row <= 8; ++row) {
    if (ids) text += fmt::format("P{}{}", row, how.delimiter);
    for (int column = 0; column < 3; ++column) {
      const int whole = least + static_cast<int>(random() % (3000 - least));
      text += whole < 1000 ? std::to_string(whole)
                           : fmt::format("{}{}{:03}", whole / 1000, how.space, whole % 1000);
      text += fmt::format("{}{}{}", how.mark, random() % 10, column < 2 ? how.delimiter : "\n");
    }
  }
  return text;
}

TEST(GroupedThousands, AreNamedInCloudsAndTables) {
  for (const Grouping& how : Groupings()) {
    for (uint32_t seed = 1; seed <= 12; ++seed) {
      const int least = seed % 2 == 0 ? 1000 : 10;
      const std::string names = fmt::format("x{0}y{0}z\n", how.delimiter);
      const bool header = seed % 3 == 0;
      const std::string cloud = (header ? names : "") + GroupedRows(how, seed, least, false);
      const std::string survey =
          (header ? "id" + how.delimiter + names : "") + GroupedRows(how, seed, least, true);
      ASSERT_THAT([&] { DecodeCloud(File(cloud)); }, Refuses("thousands are grouped by")) << cloud;
      ASSERT_THAT([&] { ReadSurveyedPoints(File(survey)); }, Refuses("thousands are grouped by"))
          << survey;
    }
  }
  EXPECT_THAT([] { DecodeCloud(File("angle_deg;range_mm\n0;1\u202F500\n1;900\n")); },
              Refuses("line 2", "'1 500'", "no-break or thin"));
}

TEST(GroupedThousands, AreRefusedInAFirstRowAndInIntensities) {
  for (const char* text : {"1.500,5;2.500,5;3,5\n4,5;5,5;6,5\n", "x;y;z;intensity\n1,5;2;3;1 030\n",
                           "x;y;z;intensity\n1,5;2;3;1.030\n", "x;y;intensity\n1,5;2;1 030\n",
                           "x,y,intensity\n1.5,2,\"1,030\"\n"}) {
    EXPECT_THAT([&] { DecodeCloud(File(text)); }, Refuses("do not group thousands")) << text;
  }
}

TEST(GroupedThousands, AreNotSeenWhereThereAreNone) {
  EXPECT_EQ(DecodeCloud(File("1.5 2 3 255\n4.5 5 6 128\n")).points.at(1), Vector3(4.5, 5, 6));
  EXPECT_EQ(DecodeCloud(File("x y z i\n1 200.5 3 4\n")).points.at(0), Vector3(1, 200.5, 3));
  EXPECT_EQ(DecodeCloud(File("Points;12 000\nx;y;z;count\n1;2;3;4 000\n")).points.size(), 1);
  EXPECT_EQ(ReadImagePoints(File("1 500,5 200,5\n2 510,5 210,5\n")).at(1).pixel,
            Vector2(510.5, 210.5));
  EXPECT_EQ(ReadPointPairs(File("1.5 2 3 100.5 200.5\n4.5 5 6 110.5 210.5\n")).at(1).pixel,
            Vector2(110.5, 210.5));
}

}  // namespace
}  // namespace boresight
