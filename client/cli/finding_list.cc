#include "client/cli/finding_list.h"

#include <fmt/format.h>

#include <sstream>
#include <vector>

#include "base/text.h"

namespace boresight::cli {
namespace {

using base::Printable;

std::string Paragraph(const std::string& text) {
  constexpr size_t kWidth = 80;
  const std::string indent = "   ";
  std::string lines;
  std::string line = indent;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (line != indent && line.size() + word.size() >= kWidth) {
      lines += line + "\n";
      line = indent;
    }
    line += " " + word;
  }
  return lines + line + "\n";
}

std::string FindingBlock(const v1::Finding& finding) {
  std::vector<std::string> about;
  if (!finding.sensor().empty()) about.push_back("sensor " + finding.sensor());
  if (!finding.target().empty()) about.push_back("target " + finding.target());
  if (finding.shot() > 0) about.push_back(fmt::format("shot {}", finding.shot()));
  if (!finding.blocking()) about.emplace_back("only a note");
  std::string title = finding.reason();
  if (!about.empty()) title += fmt::format(" ({})", fmt::join(about, ", "));
  return "  " + Printable(title) + "\n" + Paragraph(Printable(finding.message()));
}

}  // namespace

std::string FindingList(const Findings& findings) {
  std::string text = findings.empty() ? "" : "\nFindings\n";
  for (const v1::Finding& finding : findings) text += FindingBlock(finding);
  return text;
}

std::string AdviceList(const v1::Calibration& result) {
  std::string text = result.advice().empty() ? "" : "\nWhat to capture next\n";
  int number = 0;
  for (const v1::Advice& advice : result.advice())
    text += fmt::format("{:2}. {}", ++number, Paragraph(Printable(advice.message())).substr(4));
  return text;
}

}  // namespace boresight::cli
