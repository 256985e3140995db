// Release 0.1.0 read OpenCV's XML files with a lenient parser, so users' jobs may name files that
// are not strictly XML.

#include <gmock/gmock.h>

#include <string>

#include "core/formats/decode.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

std::string Storage(const std::string& more, const std::string& fx = "500.5") {
  return "<opencv_storage>\n" + more + "\n<image_width>640</image_width>" +
         "<image_height>480</image_height>\n<camera_matrix><data>" + fx +
         " 0 320 0 501 240 0 0 1</data></camera_matrix>\n" +
         "<distortion_coefficients><data>0 0 0 0</data></distortion_coefficients></opencv_storage>";
}

double ReadFx(const std::string& text) {
  return DecodeIntrinsics({"lens.xml", [=] { return FileBytes{text}; }}).fx;
}

TEST(OpenCvXml, IsReadDespiteFaultsThatTouchNoNumber) {
  for (const std::string& text : {
           "\n<?xml version=\"1.0\"?>\n" + Storage(""),
           "<?xml version='1.0' encoding='windows-1252'?>" + Storage(""),
           "<?xml version='1.0' encoding='UTF-16'?>" + Storage(""),
           "<!DOCTYPE opencv_storage>" + Storage(""),
           Storage("<!-- ---- left <camera> ---- -->"),
           Storage("<time>\"3 M\xe4rz\"</time>"),
           Storage("<by>R&D &amp; &nbsp;</by>"),
           Storage("<note><![CDATA[<!-- & ]]></note>"),
           Storage("", "<![CDATA[500.5]]>"),
           Storage("", "&#53;00.5"),
           Storage("") + "<more/>",
       }) {
    EXPECT_EQ(ReadFx(text), 500.5) << text;
  }
}

TEST(OpenCvXml, AFaultIsGivenItsLine) {
  EXPECT_THAT([] { ReadFx(Storage("<!--\n\n-->\n<a></b>")); },
              ThrowsMessage<InputError>(HasSubstr("line 5 is not XML")));
  EXPECT_THAT([] { ReadFx(Storage("<!--\n\n-->", "wide")); },
              ThrowsMessage<InputError>(HasSubstr("line 6")));
}

TEST(OpenCvXml, EndlessNestingIsRefused) {
  std::string opening;
  std::string closing;
  for (int i = 0; i < 200'000; ++i) {
    opening += "<a>";
    closing += "</a>";
  }
  EXPECT_THAT([&] { ReadFx(Storage(opening + closing)); },
              ThrowsMessage<InputError>(HasSubstr("is not XML")));
}

// Entities that refer to each other can make a small file into gigabytes.
TEST(OpenCvXml, NoEntityIsExpanded) {
  EXPECT_THROW(ReadFx("<!DOCTYPE a [<!ENTITY fx '500.5'>]>" + Storage("", "&fx;")), InputError);
}

}  // namespace
}  // namespace boresight
