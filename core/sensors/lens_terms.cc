#include "core/sensors/lens_terms.h"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "core/sensors/input_error.h"
#include "core/sensors/lens.h"

namespace boresight {
namespace {

// The first terms of its model, as far as the lens has coefficients for them.
std::vector<LensEstimation::Term> TermsOf(const Intrinsics& lens) {
  std::vector<LensEstimation::Term> terms = FindLensModel(lens.model).estimation.terms;
  std::erase_if(terms,
                [&](const auto& term) { return term.coefficient >= lens.distortion.size(); });
  return terms;
}

}  // namespace

std::vector<std::string> EstimableModels() {
  std::vector<std::string> names = {"pinhole", "fisheye", "rational_polynomial"};
  for (const LensModel& model : LensModels()) {
    if (!model.estimation.terms.empty() && std::ranges::count(names, model.names.front()) == 0)
      names.push_back(model.names.front());
  }
  return names;
}

std::vector<Intrinsics> StartingLenses(const std::string& model, const Camera& like) {
  const LensModel& found = FindLensModel(model);
  const std::vector<LensEstimation::Start>& starts = found.estimation.starts;
  std::string name = model;
  for (char& letter : name) letter = std::tolower(static_cast<unsigned char>(letter));
  if (std::ranges::count(starts, name, &LensEstimation::Start::name) == 0)
    name = found.names.front();

  const auto px_per_rad = [](const Camera& camera) {
    return camera.PixelsPerRadian(Vector3::UnitZ(), Vector3::UnitX());
  };
  const Intrinsics& k = like.intrinsics();
  std::vector<Intrinsics> lenses;
  for (const LensEstimation::Start& start : starts) {
    if (start.name != name) continue;
    Intrinsics lens = {found.names.front(), k.width, k.height, 1, 1, k.cx, k.cy,
                       start.coefficients};
    lens = Changed(lens, k.fx - 1, (k.fy / k.fx - 1) * LensVector::Unit(0));
    lenses.push_back(
        Changed(lens, px_per_rad(like) / px_per_rad(Camera(lens)) - 1, LensVector::Zero()));
  }
  return lenses;
}

std::optional<Intrinsics> AsEstimable(Intrinsics lens) {
  const LensEstimation& estimation = FindLensModel(lens.model).estimation;
  if (estimation.terms.empty()) return std::nullopt;
  // A shorter list stays as it is if some tool's name for the model means just that.
  const auto is_as_long = [&](const LensEstimation::Start& start) {
    return start.coefficients.size() == lens.distortion.size();
  };
  if (std::ranges::none_of(estimation.starts, is_as_long))
    lens.distortion.resize(
        std::max(lens.distortion.size(), estimation.starts[0].coefficients.size()));
  lens.stereo.reset();  // The pair's rectification holds only for the lens as it was.
  return lens;
}

std::vector<LensTerms> TermSets(const Intrinsics& lens) {
  const auto count = std::ssize(TermsOf(lens));
  std::vector<LensTerms> sets;
  for (const int order : FindLensModel(lens.model).estimation.orders) {
    if (order > count) break;
    LensTerms& terms = sets.emplace_back(LensTerms{false, true, true});
    std::fill_n(terms.begin() + kFirstDistortionTerm, order, true);
  }
  return sets;
}

LensTerms TermsInUse(const Intrinsics& lens) {
  const std::vector<LensEstimation::Term> terms = TermsOf(lens);
  LensTerms used = {};
  for (size_t k = 0; k < terms.size(); ++k)
    used[kFirstDistortionTerm + k] = lens.distortion[terms[k].coefficient] != 0;
  const std::vector<LensTerms> sets = TermSets(lens);
  const auto least = std::ranges::find_if(sets, [&](const LensTerms& set) {
    return std::ranges::equal(set, used, std::greater_equal());
  });
  used = least == sets.end() ? sets.back() : *least;
  used[0] = lens.fx != lens.fy;
  return used;
}

LensVector TermSigmas(const Intrinsics& lens, const LensTerms& free) {
  LensVector sigmas = LensVector::Zero();
  sigmas.head<kFirstDistortionTerm>() << (free[0] ? 0.1 : 0.001), 0.2, 0.2;
  int k = kFirstDistortionTerm;
  for (const LensEstimation::Term& term : TermsOf(lens)) {
    sigmas[k] = free[k] ? term.free_sigma : term.held_sigma;
    ++k;
  }
  return sigmas;
}

Intrinsics Changed(Intrinsics lens, double focal, const LensVector& terms) {
  int k = kFirstDistortionTerm;
  for (const LensEstimation::Term& term : TermsOf(lens))
    lens.distortion[term.coefficient] += terms[k++] * std::pow(lens.fx, term.focal_power);
  lens.cx += terms[1] * lens.fx;
  lens.cy += terms[2] * lens.fy;
  lens.fx *= 1 + focal;
  lens.fy *= (1 + focal) * (1 + terms[0]);
  if (const auto& absorb = FindLensModel(lens.model).estimation.absorb_focal_lengths) absorb(lens);
  return lens;
}

std::optional<Camera> TryChanged(const Intrinsics& lens, double focal, const LensVector& terms) {
  try {
    return Camera(Changed(lens, focal, terms));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace boresight
