#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/cli/commands.h"
#include "client/client.h"
#include "client/exchange/placement.h"

// What `import` and `export --into` share. Each throws client::Error.
namespace boresight::cli {

// The values of a flag that is repeated as SENSOR=VALUE. `form` is how its help shows it.
std::map<std::string, std::string> BySensor(const std::vector<std::string>& values,
                                            const std::string& form);

// From --sensor, --optical, --x-forward and --housing.
exchange::Stated StatedByFlags(const Arguments& arguments);

// The vehicle's sensors, reference and description, from its rig, its model or its active version.
// Empty for a vehicle that the server does not know.
v1::Rig FetchKnownRig(const client::Client& client, const std::string& vehicle);

}  // namespace boresight::cli
