#pragma once

#include <string>

#include "boresight/v1/capture.pb.h"
#include "core/formats/source.h"

namespace boresight::server {

// Unpacks a blob. Throws InputError, naming it `name`, when it is not a message of that type.
Payload ToPayload(std::string bytes, v1::InputType type, const std::string& name);

}  // namespace boresight::server
