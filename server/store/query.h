#pragma once

#include <google/protobuf/message_lite.h>

#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "server/store/connection.h"

namespace boresight::server {

// A stored message that does not parse. Trying again will not help.
struct DamagedMessage : std::runtime_error {
  using runtime_error::runtime_error;
};

// A statement with its parameters bound: numbers, enums, text, optionals of those, and messages.
class Query {
 public:
  template <typename... Parameters>
  Query(Connection& db, const std::string& sql, const Parameters&... parameters)
      : statement_(db.Lend(sql)) {
    int index = 0;
    (Bind(++index, parameters), ...);
  }

  // Returns the number of rows that it changed.
  int Run() { return statement_->exec(); }

  // Moves to the next row, if there is one.
  bool Next() { return statement_->executeStep(); }

  // The first column of the first row; zero for NULL or no row.
  int64_t Number() { return Next() ? statement_->getColumn(0).getInt64() : 0; }

  SQLite::Column operator[](const char* column) const { return statement_->getColumn(column); }

  template <typename Message>
  Message Parse(const char* column) const {
    const SQLite::Column value = (*this)[column];
    const void* bytes = value.getBlob();
    Message message;
    if (!message.ParseFromArray(bytes, value.getBytes())) {
      throw DamagedMessage("the store holds a damaged " + message.GetTypeName());
    }
    return message;
  }

 private:
  template <typename Value>
  void Bind(int index, const std::optional<Value>& value) {
    if (value) Bind(index, *value);  // An unbound parameter is NULL.
  }

  template <typename Value>
  void Bind(int index, const Value& value) {
    if constexpr (std::is_base_of_v<google::protobuf::MessageLite, Value>) {
      const std::string bytes = value.SerializeAsString();
      statement_->bind(index, bytes.data(), static_cast<int>(bytes.size()));
    } else if constexpr (std::is_enum_v<Value> || std::is_integral_v<Value>) {
      statement_->bind(index, static_cast<int64_t>(value));
    } else {
      statement_->bind(index, value);
    }
  }

  Connection::LentStatement statement_;
};

}  // namespace boresight::server
