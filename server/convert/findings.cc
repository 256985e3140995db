#include "server/convert/findings.h"

#include "base/text.h"
#include "server/convert/sequence_findings.h"

namespace boresight::server {

v1::Finding ToProto(const Finding& finding) {
  v1::Finding message;
  message.set_reason(finding.reason);
  message.set_message(base::Printable(finding.message));
  message.set_sensor(finding.sensor);
  message.set_target(finding.target);
  message.set_shot(finding.shot);
  message.set_blocking(finding.blocking);
  message.set_suspected(finding.suspected);
  return message;
}

google::protobuf::RepeatedPtrField<v1::Finding> AllFindings(const std::vector<Finding>& solver,
                                                            const v1::JobSpec& spec) {
  google::protobuf::RepeatedPtrField<v1::Finding> all;
  for (const Finding& finding : solver) all.Add(ToProto(finding));
  for (const Finding& finding : SequenceFindings(spec.sequence())) all.Add(ToProto(finding));
  for (const v1::RecordingUse& use : spec.recordings()) {
    for (const Finding& finding : RecordingFindings(use)) all.Add(ToProto(finding));
  }
  return all;
}

}  // namespace boresight::server
