#pragma once

#include <google/protobuf/message.h>

#include "server/store/blobs.h"

namespace boresight::server {

// After a worker has met a damaged input: removes each of the message's inputs that is damaged, so
// that clients send it again.
void DropDamagedInputs(const google::protobuf::Message& message, const Blobs& blobs);

// Blobs::Verify, with a line in the log for the operator if the blob was damaged.
bool VerifyBlob(const Blobs& blobs, const std::string& sha256);

}  // namespace boresight::server
