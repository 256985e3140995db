#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "client/recording/bytes.h"

namespace boresight::recording {

// Takes the values of a serialized ROS message in turn. ROS 1 packs them, least significant byte
// first. CDR states its byte order in four leading bytes, aligns each value to its size, and ends
// text with a zero.
class Wire {
 public:
  Wire(std::string_view bytes, std::string_view encoding) : cdr_(encoding == "cdr"), bytes_(bytes) {
    if (cdr_) {
      const std::string_view kind = bytes_.Take(4);
      if (kind[0] != 0 || (kind[1] != 0 && kind[1] != 1)) throw Damage("it is not plain CDR");
      bytes_ = Bytes(bytes_.rest(), /*big_endian=*/kind[1] == 0);
    }
    size_ = bytes_.rest().size();
  }

  template <typename Number>
  Number Get() {
    if (cdr_) bytes_.Take((bytes_.rest().size() - size_) % sizeof(Number));
    return bytes_.Get<Number>();
  }

  template <typename Number>
  std::vector<Number> List() {
    std::vector<Number> numbers;
    for (auto count = Get<uint32_t>(); count > 0; --count) numbers.push_back(Get<Number>());
    return numbers;
  }

  template <typename Numbers>
  void Fill(Numbers& numbers) {
    for (auto& number : numbers) number = Get<typename Numbers::value_type>();
  }

  bool Flag() { return Get<uint8_t>() != 0; }
  std::string_view Data() { return bytes_.Take(Get<uint32_t>()); }

  std::string_view Text() {
    const std::string_view text = Data();
    return text.substr(0, text.find('\0'));
  }

  // Passes over a std_msgs/Header, and gives its frame.
  std::string_view Header() {
    for (int word = 0; word < (cdr_ ? 2 : 3); ++word) Get<uint32_t>();
    return Text();
  }

  // Another message under the same name would seldom be just as long. Middleware may add padding.
  void End() const {
    const std::string_view rest = bytes_.rest();
    if (rest.size() >= (cdr_ ? 8 : 1) && rest.find_first_not_of('\0') != std::string_view::npos)
      throw Damage("it is longer than its type");
  }

 private:
  bool cdr_;
  Bytes bytes_;
  size_t size_;
};

}  // namespace boresight::recording
