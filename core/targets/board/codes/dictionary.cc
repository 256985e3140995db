#include "core/targets/board/codes/dictionary.h"

#include <apriltag/apriltag.h>
#include <apriltag/tag16h5.h>
#include <apriltag/tag25h9.h>
#include <apriltag/tag36h10.h>
#include <apriltag/tag36h11.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <opencv2/aruco/dictionary.hpp>

namespace boresight::board {
namespace {

// In the order of cv::aruco::PREDEFINED_DICTIONARY_NAME.
constexpr std::array<std::string_view, 17> kArucoNames = {
    "4x4_50",  "4x4_100",  "4x4_250", "4x4_1000", "5x5_50",        "5x5_100",
    "5x5_250", "5x5_1000", "6x6_50",  "6x6_100",  "6x6_250",       "6x6_1000",
    "7x7_50",  "7x7_100",  "7x7_250", "7x7_1000", "aruco_original"};

Dictionary ArucoDictionary(int index) {
  const auto book = cv::aruco::getPredefinedDictionary(index);
  const int bits = book->markerSize;
  Dictionary dictionary{kArucoNames[index], bits,
                        index == cv::aruco::DICT_ARUCO_ORIGINAL ? 0 : bits - 4};
  for (int id = 0; id < book->bytesList.rows; ++id) {
    const cv::Mat_<uint8_t> cells =
        cv::aruco::Dictionary::getBitsFromByteList(book->bytesList.row(id), bits);
    Code code = 0;
    for (const uint8_t cell : cells) code = code << 1 | cell;
    dictionary.codes.push_back(code);
  }
  return dictionary;
}

Dictionary AprilTagDictionary(std::string_view name, apriltag_family_t* (*create)(),
                              void (*destroy)(apriltag_family_t*)) {
  const std::unique_ptr<apriltag_family_t, decltype(destroy)> family(create(), destroy);
  const int bits = family->width_at_border - 2;
  Dictionary dictionary{name, bits, bits - 4};
  for (uint32_t id = 0; id < family->ncodes; ++id) {
    Code code = 0;
    for (uint32_t i = 0; i < family->nbits; ++i) {
      const uint32_t cell = (family->bit_y[i] - 1) * bits + family->bit_x[i] - 1;
      code |= (family->codes[id] >> (family->nbits - 1 - i) & 1) << (family->nbits - 1 - cell);
    }
    dictionary.codes.push_back(code);
  }
  return dictionary;
}

}  // namespace

Code FromNextCorner(Code code, int bits) {
  Code turned = 0;
  for (int row = 0; row < bits; ++row) {
    for (int column = 0; column < bits; ++column) {
      const int from = column * bits + bits - 1 - row;
      turned = turned << 1 | (code >> (bits * bits - 1 - from) & 1);
    }
  }
  return turned;
}

std::optional<Dictionary::Match> Dictionary::Identify(Code code) const {
  for (int corner = 0; corner < 4; ++corner, code = FromNextCorner(code, bits)) {
    for (int id = 0; id < std::ssize(codes); ++id) {
      if (std::popcount(code ^ codes[id]) <= correctable_errors) return Match{id, corner};
    }
  }
  return std::nullopt;
}

const std::vector<Dictionary>& Dictionaries() {
  static const std::vector<Dictionary> all = [] {
    std::vector<Dictionary> list;
    for (int i = 0; i < std::ssize(kArucoNames); ++i) list.push_back(ArucoDictionary(i));
    list.push_back(AprilTagDictionary("apriltag_16h5", tag16h5_create, tag16h5_destroy));
    list.push_back(AprilTagDictionary("apriltag_25h9", tag25h9_create, tag25h9_destroy));
    list.push_back(AprilTagDictionary("apriltag_36h10", tag36h10_create, tag36h10_destroy));
    list.push_back(AprilTagDictionary("apriltag_36h11", tag36h11_create, tag36h11_destroy));
    return list;
  }();
  return all;
}

const Dictionary* FindDictionary(std::string_view name) {
  const auto found = std::ranges::find(Dictionaries(), name, &Dictionary::name);
  return found == Dictionaries().end() ? nullptr : &*found;
}

}  // namespace boresight::board
