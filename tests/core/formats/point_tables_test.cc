#include "core/formats/point_tables.h"

#include <gtest/gtest.h>

#include <sstream>

#include "core/formats/text.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using namespace std::string_literals;

std::string Survey(const std::string& text) {
  std::ostringstream out;
  for (const auto& [id, p] : ReadSurveyedPoints(File(text, "survey.txt"))) {
    out << id << "=" << p.x() << "," << p.y() << "," << p.z() << ";";
  }
  return out.str();
}

std::string Pixels(const std::string& text) {
  std::ostringstream out;
  for (const auto& [id, pixel] : ReadImagePoints(File(text))) {
    out << id << "=" << pixel.x() << "," << pixel.y() << ";";
  }
  return out.str();
}

std::string Pairs(const std::string& text) {
  std::ostringstream out;
  for (const PointPair& pair : ReadPointPairs(File(text))) {
    out << pair.point_m.x() << "," << pair.point_m.y() << "," << pair.point_m.z() << "="
        << pair.pixel.x() << "," << pair.pixel.y() << ";";
  }
  return out.str();
}

TEST(Numbers, HaveAtMostOneSign) {
  EXPECT_EQ(ParseNumber("+5"), 5);
  EXPECT_EQ(ParseNumber("+-5"), std::nullopt);
}

TEST(SurveyedPoints, AreTheSameHoweverTheyWereSaved) {
  for (const std::string& text : {
           "7 1.5 -2.25 3\n12 4 5.5 -6.75"s,
           "2\r\n7\t1.5 \t   -2.25 \t3 1\r\n12\t4 \t   5.5 \t-6.75  1\r\n"s,
           "Hall 3, surveyed 12 March 2024\n2 points\n\n7 1.5 -2.25 3\n\n12 4 5.5 -6.75\n2\n"s,
           "# x y z in mm\n7 1.5 -2.25 3 # by the door\n// moved\n12 4 5.5 -6.75 new since 2019\n"s,
           "\xEF\xBB\xBFid,x,y,z\n7, 1.5, -2.25, 3\n12, 4, 5.5, -6.75\n"s,
           Utf16("Point ID\tX [mm]\tY [mm]\tZ [mm]\r\n7\t1.5\t-2.25\t3\r\n12\t4\t5.5\t-6.75\r\n"),
           "Point ID  X (mm)  Y (mm)  Z (mm)\n7 1.5 -2.25 3\n12 4 5.5 -6.75\n"s,
           "sep=;\nSurvey;;;\nNr;X;Y;Z\n;mm;mm;mm\n7;1,5;-2,25;3\n;;;\n12;4;5,5;-6,75\n"s,
           "7 1,5 -2,25 3\n12 4 5,5 -6,75\n"s,
           "\"7\",\"1,5\",\"-2,25\",3\n\"12\",4,\"5,5\",\"-6,75\"\n"s,
           ";;7;1.5;-2.25;3\n;;12;4;5.5;-6.75\n"s,
           "7\t\t1.5\t-2.25\t3\n12\t\t4\t5.5\t-6.75\n"s,
           "z,y,x,note,name\n3,-2.25,1.5,,7\n-6.75,5.5,4,loose,12\n"s,
           "id\tnote\tx\ty\tz\n7\t\t1.5\t-2.25\t3\n12\ton beam 2\t4\t5.5\t-6.75\n"s,
           "# columns: id y x z\n7 -2.25 1.5 3\n12 5.5 4 -6.75\n"s,
           ",x,y,z\n7,1.5,-2.25,3\n12,4,5.5,-6.75\n"s,
           "Punkt Ost Nord Hoehe\n7 1.5 -2.25 3\n12 4 5.5 -6.75\n"s,
           "Control points x y z\n007 1.5 -2.25 3\n1.200e+01 4 5.5 -6.75\n"s,
       }) {
    EXPECT_NO_THROW(EXPECT_EQ(Survey(text), "7=1.5,-2.25,3;12=4,5.5,-6.75;") << text) << text;
  }
}

TEST(SurveyedPoints, SayWhatIsWrongInsteadOfGuessing) {
  const std::string good = "8 1.5 2 3\n9 4.5 5 6\n";
  const std::string cases[][3] = {
      {"", "survey.txt", "no rows"},
      {"id x y z\n", "no rows", "id x y z"},
      {"PK\3\4\0\0 1 2 3"s, "survey.txt", "not text"},
      {"7 1.5 2.O 3\n" + good, "line 1", "y is '2.O'"},
      {"7 abc def 3.5\n" + good, "line 1", "x is 'abc'"},
      {"7 1.5\n" + good, "line 1", "2 cells"},
      {good + "10 1 2", "line 3", "3 cells"},
      {good + "10", "line 3", "1 cell"},
      {good + "10 1 234.5 2 3", "line 3", "5 cells"},
      {good + "10 1 nan 3", "line 3", "y is not a finite"},
      {good + "10 1 2 3.4028235e38", "line 3", "z is not a finite"},
      {good + "10 1 #REF! 3", "line 3", "#REF!"},
      {good + "#N/A 1 2 3", "line 3", "spreadsheet"},
      {good + "008 1 2 3", "line 3", "id 8 is also in line 1"},
      {"7 1 2 3 1\n8 1 3 1\n9 4 5 6 1\n", "line 2", "4 cells"},
      {"7\t1\t2\t3\t1\n8\t1\t\t3\t1\n9\t4\t5\t6\t1\n", "line 2", "no y"},
      {"7;4,900;2.5;3\n", "line 1", "decimal mark"},
      {"7,1,5,2,25,3,5\n8,4,5,5,25,6,5\n", "line", "mark decimals"},
      {"1.234 2.5 3.5 1\n2.345 2.5 3.5 1\n", "line 1", "not an id"},
      {"x y z\n1 2 3\n", "line 1", "which column is the id"},
      {"id,y,x,height\n1,2.5,3,4\n", "line 1", "only some of the columns"},
  };
  for (const auto& mistake : cases) {
    EXPECT_THAT([&] { Survey(mistake[0]); }, Refuses(mistake[1], mistake[2])) << mistake[0];
  }
  EXPECT_THAT([] { ReadSurveyedPoints(Message(PackedScan{})); }, Refuses("as a file"));
}

TEST(SurveyedPoints, MustBeInTheTargetsUnitIfTheyStateOne) {
  const auto reading = [](const std::string& header, double metres_per_unit) {
    return [=] {
      return ReadSurveyInUnit(File(header + "\n7;1.5;2;3\n", "survey.txt"), metres_per_unit);
    };
  };
  for (const char* header : {"id;x;y;z", "id;x_mm;y_mm;z_mm", "id;x;y;z\n;mm;mm;mm"}) {
    EXPECT_EQ(reading(header, 0.001)().at(0).position.x(), 1.5) << header;
  }
  EXPECT_THAT(reading("id;X [ft];Y [ft];Z [ft]", 1), Refuses("survey.txt", "in ft,", "unit is m;"));
  EXPECT_THAT(reading("id;x_mm;y_mm;z_mm", 1), Refuses("in mm,", "unit is m;", "`unit: mm`"));
  EXPECT_THAT(reading("id;x;y;z\n;m;m;m", 0.001), Refuses("in m,", "unit is mm;", "`unit: m`"));
}

TEST(ImagePoints, IdsAreTextUnlessTheyAreWholeNumbers) {
  EXPECT_EQ(Pixels("Camera 1\nP012 1 2\n007 1 2\n0 1 2\n8.0 1 2\n3.1 1 2\n3.10 1 2\n1E3 1 2\n"
                   "012345678901234567890123 1 2\n"),
            "P012=1,2;7=1,2;0=1,2;8=1,2;3.1=1,2;3.10=1,2;1E3=1,2;12345678901234567890123=1,2;");
  EXPECT_EQ(Pixels("Camera 1\nA 1.5 2\nB 3 4\n"), "A=1.5,2;B=3,4;");
  EXPECT_EQ(Pixels("door 1\t1.5\t2\ndoor 2\t3\t4\n"), "door 1=1.5,2;door 2=3,4;");
  EXPECT_EQ(Pixels("\xFF\xFE\xC4\0"s + Utf16("1 5 6").substr(2)), "Ä1=5,6;");
  EXPECT_THAT([] { Pixels("P1 12.5 abc\nP2 1 2\nP3 1 2\n"); }, Refuses("line 1", "abc"));
}

TEST(ImagePoints, AHeaderNamesTheColumns) {
  for (const char* text :
       {"# ID\tX\tY\twidth\theight\t\n11\t25.5\t19\t41\t43\n", "id,row,col\n11,19,25.5\n",
        "id x y z u v\n11 1 2 3 25.5 19\n", "marker;y_px;x_px\n11;19;25,5\n"}) {
    EXPECT_EQ(Pixels(text), "11=25.5,19;") << text;
  }
  EXPECT_THAT([] { Pixels("id x_mm y_mm\n1 2 3\n"); }, Refuses("in pixels"));
}

TEST(PointPairs, FourNumbersHaveNoZUnlessAHeaderSaysOtherwise) {
  for (const char* text :
       {"1.5 2 300 400\n", "1.5 2 300 400 door\n", "P1,1.5,2,300,400\n",
        "x y u v quality\n1.5 2 300 400 0.9\n", "Picked pairs x y u v\n1.5 2 300 400\n",
        "u;v;x_mm;y_mm\n300;400;1500;2000\n"}) {
    EXPECT_EQ(Pairs(text), "1.5,2,0=300,400;") << text;
  }
  for (const char* text :
       {"1.5 2 3 300 400\n", "1.5 2 3 300 400 0.9\n", "id,x,y,z,u,v\n1,1.5,2,3,300,400\n",
        "# u v x y z\n300 400 1.5 2 3\n", "X Y Z x y\n1.5 2 3 300 400\n",
        "x_px,y_px,x,y,z\n300,400,1.5,2,3\n", "# x y z (m) and u v (px)\n1.5 2 3 300 400\n"}) {
    EXPECT_EQ(Pairs(text), "1.5,2,3=300,400;") << text;
  }
}

TEST(PointPairs, TakeTheUnitThatStandsApartFromTheNames) {
  for (const char* text :
       {"x;y;z;u;v\nmm;mm;mm;px;px\n1500;2000;3000;300;400\n",
        "u;v;x;y;z\n;;[cm];[mm];[m]\n300;400;150;2000;3\n",
        "id x y z u v\nmm mm mm px px\nA 1500 2000 3000 300 400\n",
        "# Units: mm\n1500 2000 3000 300 400\n", "x y z (mm) u v\n1500 2000 3000 300 400\n"}) {
    EXPECT_EQ(Pairs(text), "1.5,2,3=300,400;") << text;
  }
}

TEST(PointPairs, AnUnclearUnitIsRefused) {
  const std::string cases[][2] = {
      {"x_m;y_m;u;v\nmm;mm;px;px\n", "x is given both in m and in mm"},
      {"x;y;u;v\nkm;km;px;px\n", "x in 'km'"},
      {"x;y;u;v\nmm;mm;mm;mm\n", "give it in pixels"},
      {"x;y_mm;u;v\n", "only some of the coordinates in mm"},
  };
  for (const auto& mistake : cases) {
    EXPECT_THAT([&] { Pairs(mistake[0] + "1.5;2;300;400\n"); }, Refuses(mistake[1])) << mistake[0];
  }
}

TEST(PointPairs, KnowTheirNumbersAndLines) {
  const auto pairs = ReadPointPairs(File("# picked\n1 2 3 4\n\n# 5 6 7 8\n9 8 7 6\n"));
  ASSERT_EQ(pairs.size(), 2);
  EXPECT_EQ(pairs[1].number, 2);
  EXPECT_EQ(pairs[1].line, 5);
}

TEST(PointPairs, AnAmbiguousLayoutIsRefused) {
  const std::string cases[][2] = {
      {"1 2 3\n4 5 6\n", "four numbers"},
      {"1.5 2 3 300 400.5px\n", "'400.5px' is not a number"},
      {"1 2 3 4 5\n1 2 3 4\n1 2 3 4 5\n", "line 2"},
      {"1;2;3;4\n1;2;3;4;5\n1;2;3;4\n", "line 2"},
      {"1 .5 2 3 4\n2 .5 2 3 4\n3 .5 2 3 4\n4 .5 2 3 4\n", "number the rows"},
      {"1,5,2,5,300,5,400,5\n", "mark decimals"},
      {"1,5,2,5,300,400\n", "mark decimals"},
      {"px,py,x,y,z\n300,400,1.5,2,3\n", "only some of the columns"},
      {"x y z u v\n1.5 2 300 400\n", "no v"},
  };
  for (const auto& mistake : cases) {
    EXPECT_THAT([&] { Pairs(mistake[0]); }, Refuses(mistake[1])) << mistake[0];
  }
}

}  // namespace
}  // namespace boresight
