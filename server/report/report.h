#pragma once

#include <string>

#include "server/report/dossier.h"

namespace boresight::server {

// One HTML page that holds its own pictures and style, and has no script.
std::string WriteReport(const Dossier& dossier);

}  // namespace boresight::server
