#pragma once

#include "client/cli/commands.h"

// The fleet's events, and the webhooks that get them.
namespace boresight::cli {

ExitStatus Events(const Arguments& arguments);
ExitStatus Webhooks(const Arguments& arguments);
ExitStatus CreateWebhook(const Arguments& arguments);
ExitStatus DeleteWebhook(const Arguments& arguments);

}  // namespace boresight::cli
