#pragma once

#include "boresight/v1/inspection.pb.h"
#include "core/formats/inspect.h"

namespace boresight::server {

// Its text is made printable, because it may quote the file's bytes.
v1::Inspection ToProto(const Inspection& inspection);

}  // namespace boresight::server
