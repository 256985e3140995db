#pragma once

#include <google/protobuf/timestamp.pb.h>

#include <string>
#include <vector>

namespace boresight::cli {

using Row = std::vector<std::string>;

// Aligned on the left, and printable.
std::string Columns(std::vector<Row> rows);

std::string LocalTime(const google::protobuf::Timestamp& time);

}  // namespace boresight::cli
