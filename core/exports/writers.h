#pragma once

#include "core/exports/sheet.h"

// One for each format, in the file of its name. Each adds its notes to the sheet.
namespace boresight::exports {

std::vector<File> WriteApollo(Sheet& sheet);
std::vector<File> WriteAutoware(Sheet& sheet);
std::vector<File> WriteCameraInfo(Sheet& sheet);
std::vector<File> WriteKalibr(Sheet& sheet);
std::vector<File> WriteKitti(Sheet& sheet);
std::vector<File> WriteNuscenes(Sheet& sheet);
std::vector<File> WriteOpenCv(Sheet& sheet);
std::vector<File> WriteRos2(Sheet& sheet);
std::vector<File> WriteUrdf(Sheet& sheet);

}  // namespace boresight::exports
