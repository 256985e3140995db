// A version's pictures, as data URIs. An SVG file that is shown this way can run no script.

#include <openssl/evp.h>

#include <array>

#include "server/report/sections.h"

namespace boresight::server {
namespace {

struct Gallery {
  v1::ArtifactKind kind;
  const char* title;
  const char* lead;
  const char* layout;  // A class of report.css.
};

constexpr std::array<Gallery, 9> kGalleries = {{
    {v1::ARTIFACT_KIND_PLAN, "Plan", "", "one"},
    {v1::ARTIFACT_KIND_STATION_PLAN, "Station", "", "one"},
    {v1::ARTIFACT_KIND_LENS, "Lenses",
     "Use each lens only inside its outline. The mean residual should stay near zero at every "
     "radius.",
     "one"},
    {v1::ARTIFACT_KIND_RESIDUALS, "Residuals",
     "They should scatter evenly about zero. A pattern points to a wrong lens or target.", "two"},
    {v1::ARTIFACT_KIND_OVERLAY, "Overlays",
     "The points should change colour where the image has an edge. By intensity, they should also "
     "follow what is printed.",
     "two"},
    {v1::ARTIFACT_KIND_CLOSE_UP, "Close-ups", "The drawn edges should lie on the target's own.",
     "three"},
    {v1::ARTIFACT_KIND_BEAMS, "Laser spots", "", "two"},
    {v1::ARTIFACT_KIND_IMAGE_DETECTION, "Found in the images", "", "three"},
    {v1::ARTIFACT_KIND_CLOUD_VIEW, "Found in the clouds", "", "three"},
}};

Html Base64(const std::string& bytes) {
  std::string text(4 * ((bytes.size() + 2) / 3) + 1, '\0');
  text.resize(EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()),
                              reinterpret_cast<const unsigned char*>(bytes.data()),
                              static_cast<int>(bytes.size())));
  return Html::Trusted(std::move(text));
}

Html Figure(const Picture& picture) {
  return Markup(
      "<figure><img alt=\"{0}\" "
      "src=\"data:{1};base64,{2}\"><figcaption>{0}</figcaption></figure>\n",
      picture.artifact.caption(), picture.artifact.media_type(), Base64(picture.bytes));
}

std::string Count(int pictures) {
  return pictures == 1 ? "One picture is" : fmt::format("{} pictures are", pictures);
}

Html CheckPictures(const Dossier& dossier) {
  Html figures;
  for (const Picture& picture : dossier.check_pictures) figures += Figure(picture);
  if (figures.empty()) return {};
  return Section("The latest check",
                 Markup("Its captures with this version, and with a fresh fit. To save all its "
                        "pictures: <code>boresight show --job {} --out DIR</code>",
                        dossier.checks.front().job_id()),
                 Markup("<div class=\"gallery one\">\n{}</div>\n", figures));
}

Html Omissions(const Dossier& dossier) {
  Html text;
  if (dossier.pictures_left_out > 0) {
    text += Markup(
        "<p>{} left out, to keep this file small. Shots with findings had priority. To save them "
        "all: <code>boresight show --job {} --out DIR</code></p>\n",
        Count(dossier.pictures_left_out), dossier.calibration.job_id());
  }
  if (dossier.pictures_pruned > 0) {
    text += Markup("<p>{} older than the server keeps them, and no longer there.</p>\n",
                   Count(dossier.pictures_pruned));
  }
  for (const std::string& why : dossier.not_drawn) text += Markup("<p>{}</p>\n", why);
  return Section("Pictures not shown", {}, text);
}

}  // namespace

Html PictureSections(const Dossier& dossier) {
  Html sections;
  for (const Gallery& gallery : kGalleries) {
    Html figures;
    for (const Picture& picture : dossier.pictures) {
      if (picture.artifact.kind() == gallery.kind) figures += Figure(picture);
    }
    if (figures.empty()) continue;
    sections += Section(gallery.title, gallery.lead,
                        Markup("<div class=\"gallery {}\">\n{}</div>\n", gallery.layout, figures));
  }
  return sections + CheckPictures(dossier) + Omissions(dossier);
}

}  // namespace boresight::server
