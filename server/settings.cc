#include "server/settings.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cstdlib>

#include "base/descriptor.h"
#include "base/documents.h"
#include "base/suggest.h"
#include "base/text.h"

namespace boresight::server {
namespace {

std::map<std::string, Setting> ReadFile(const std::set<std::string>& flags,
                                        const std::filesystem::path& file) {
  const auto place = [&](int line) {
    return fmt::format("{}:{}", file.string(), std::max(line, 1));
  };
  const auto fail = [&](int line, const std::string& message) {
    throw std::runtime_error(place(line) + ": " + message);
  };
  const std::string text = base::ReadFile(file);
  YAML::Node top;
  try {
    top = YAML::Load(text);  // It detects UTF-8, -16 and -32 itself.
    if (const auto line = base::SecondDocumentLine(text))
      fail(*line, "a second document starts here. Keep one.");
  } catch (const YAML::Exception& error) {
    fail(error.mark.line + 1,
         fmt::format("this is not valid YAML ({}). Give `flag: value` on each line.", error.msg));
  }
  if (!top.IsMap() && !top.IsNull())
    fail(1, "these are not settings. Give `flag: value` on each line.");

  std::map<std::string, Setting> settings;
  for (const auto& entry : top) {
    const int line = entry.first.Mark().line + 1;
    std::string flag = entry.first.Scalar();
    std::ranges::replace(flag, '_', '-');
    if (!flags.contains(flag))
      fail(line, base::DescribeUnknown("setting", flag, {flags.begin(), flags.end()}));
    if (!entry.second.IsScalar())
      fail(line, flag + " needs one value. Put an IPv6 address in quotes.");
    if (!base::IsUtf8(entry.second.Scalar()))
      fail(line, "this is not UTF-8. Save the file as UTF-8.");
    if (!settings.emplace(flag, Setting{entry.second.Scalar(), place(line), file.parent_path()})
             .second)
      fail(line, flag + " is given twice. Keep one.");
  }
  return settings;
}

}  // namespace

std::string FromEnvironment(const std::string& variable) {
  const char* value = std::getenv(variable.c_str());
  return value ? value : "";
}

std::map<std::string, Setting> ReadSettings(const std::set<std::string>& flags,
                                            const std::filesystem::path& file) {
  std::map<std::string, Setting> settings;
  if (!file.empty()) settings = ReadFile(flags, file);
  for (const std::string& flag : flags) {
    std::string variable = "BORESIGHT_";
    for (const char c : flag) variable += c == '-' ? '_' : static_cast<char>(std::toupper(c));
    if (const std::string value = FromEnvironment(variable); !value.empty())
      settings[flag] = {value, variable};
  }
  return settings;
}

}  // namespace boresight::server
