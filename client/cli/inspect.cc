#include "client/cli/commands.h"
#include "client/cli/listings.h"
#include "client/cli/talk.h"

namespace boresight::cli {

ExitStatus Inspect(const Arguments& arguments) {
  const client::LocalFile file = client::DescribeFile(arguments.file, arguments.file);
  const client::Client client = Connect(arguments);
  Upload(client, {&file, 1});
  const v1::Inspection inspection = client.Inspect(file.input);
  Answer(arguments, inspection, InspectionTable(inspection));
  return kSuccess;
}

}  // namespace boresight::cli
