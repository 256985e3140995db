#include "server/report/report.h"

#include <fmt/format.h>

#include <algorithm>

#include "server/report/sections.h"

namespace boresight::server {
namespace {

constexpr const char* kStyle =
#include "report_css.inc"
    ;

constexpr const char* kPage = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}: calibration, version {1}</title>
<style>
{2}</style>
</head>
<body>
<header>
<p class="kicker">Sensor calibration report</p>
<h1>{0} <span>version {1}</span></h1>
<p class="lead">Solved {3}, by job {4}</p>
</header>
{5}<footer>Written by Boresight, {6}. A version never changes, but which one is active may have since.</footer>
</body>
</html>
)";

Html Standing(const Dossier& dossier) {
  const int version = dossier.calibration.version();
  const auto made = std::ranges::find(dossier.trail, version, &v1::Activation::version);
  if (version != dossier.active_version) {
    const Html instead = dossier.active_version == 0
                             ? Html("No version is active.")
                             : Markup("Version {} is active.", dossier.active_version);
    return Markup("<strong>Not active{}.</strong> The vehicle should not drive on it. {}",
                  made == dossier.trail.end() ? "" : " any more", instead);
  }
  Html text = Markup("<strong>Active.</strong> The vehicle should drive on it");
  if (made == dossier.trail.end()) return text + ".";
  text += Markup(", since {}.", TimeText(made->create_time()));
  if (made->kind() == v1::ACTIVATION_KIND_PASSED) return text;
  return text + Markup(" {} by {}: <q>{}</q>",
                       made->kind() == v1::ACTIVATION_KIND_ACTIVATED ? "Chosen" : "Restored",
                       made->actor(), made->reason());
}

Html Verdict(const Dossier& dossier) {
  const bool passed = dossier.calibration.verdict() == v1::VERDICT_PASS;
  return Markup(
      "<div class=\"verdict {}\"><b>{}</b><div><p>{}</p>\n<p>{}</p></div></div>\n",
      passed ? "pass" : "review", passed ? "PASS" : "REVIEW",
      passed
          ? "Every sensor is within the tolerance at 95% confidence, and no check objects."
          : "Solved, but too uncertain, ambiguous or inconsistent to pass. The findings say why.",
      Standing(dossier));
}

Html FindingItem(const v1::Finding& finding) {
  std::vector<std::string> about = {finding.blocking() ? "keeps it from passing" : "only a note"};
  if (!finding.sensor().empty()) about.push_back("sensor " + finding.sensor());
  if (!finding.target().empty()) about.push_back("target " + finding.target());
  if (finding.shot() > 0) about.push_back(fmt::format("shot {}", finding.shot()));
  return Markup("<li class=\"{}\"><b>{}</b> <span>{}</span><p>{}</p></li>\n",
                finding.blocking() ? "blocking" : "note", finding.reason(),
                fmt::to_string(fmt::join(about, " · ")), finding.message());
}

Html FindingsSection(const v1::Calibration& calibration) {
  Html items;
  for (const bool blocking : {true, false}) {
    for (const v1::Finding& finding : calibration.findings()) {
      if (finding.blocking() == blocking) items += FindingItem(finding);
    }
  }
  return Section("Findings", {},
                 items.empty() ? Markup("<p>None.</p>\n")
                               : Markup("<ul class=\"findings\">\n{}</ul>\n", items));
}

Html AdviceSection(const v1::Calibration& calibration) {
  Table table({"Shot", "What to capture", ">Position ± mm", ">Rotation ± °"});
  int shot = calibration.provenance().spec().shots_size();
  for (const v1::Advice& advice : calibration.advice()) {
    table.Add({std::to_string(++shot), advice.message(), Millimetres(advice.translation_95_m()),
               Fixed(advice.rotation_95_deg(), 2)});
  }
  return Section("What to capture next",
                 Markup("With what the least certain sensor should reach after each shot. To add "
                        "one: <code>boresight add {} SENSOR=FILE…</code>",
                        calibration.job_id()),
                 table.ToHtml());
}

}  // namespace

std::string WriteReport(const Dossier& dossier) {
  const v1::Calibration& calibration = dossier.calibration;
  const Html content =
      Verdict(dossier) + FindingsSection(calibration) + AdviceSection(calibration) +
      UncertaintySection(calibration) + PosesSection(calibration) +
      PixelErrorsSection(calibration) + ComparisonSection(calibration.comparison()) +
      BodySection(calibration) + IntrinsicsSection(calibration) + FitSection(calibration) +
      DetectionsSection(calibration) + PictureSections(dossier) + ProvenanceSections(dossier);
  return Markup(kPage, calibration.vehicle(), calibration.version(), Html::Trusted(kStyle),
                TimeText(calibration.provenance().create_time()), Code(calibration.job_id()),
                content, TimeText(dossier.create_time))
      .markup();
}

}  // namespace boresight::server
