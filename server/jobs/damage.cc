#include "server/jobs/damage.h"

#include "base/messages.h"
#include "server/log.h"

namespace boresight::server {

bool VerifyBlob(const Blobs& blobs, const std::string& sha256) {
  if (!blobs.Contains(sha256)) return false;
  if (blobs.Verify(sha256)) return true;
  LogError("blob " + sha256 + " was damaged, and has been removed; check the disk");
  return false;
}

void DropDamagedInputs(const google::protobuf::Message& message, const Blobs& blobs) {
  for (const v1::Input* input : base::InputsOf(message)) VerifyBlob(blobs, input->sha256());
}

}  // namespace boresight::server
