#pragma once

#include <string>

#include "boresight/v1/spec.pb.h"
#include "server/store/blobs.h"

// What a request must satisfy before anything is done for it. All throw base::Error.
namespace boresight::server {

// `what` is the name's role in the message, such as "vehicle".
void CheckName(const std::string& name, const std::string& what);

// Well formed and uploaded.
void CheckInput(const v1::Input& input, const Blobs& blobs);

// Its fields and names are well formed, and all its inputs uploaded.
void CheckSpec(const v1::JobSpec& spec, const Blobs& blobs);

}  // namespace boresight::server
