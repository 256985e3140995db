#include "core/targets/board/face/find_face.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/sensors/lidar_model.h"
#include "core/targets/board/cloud_evidence.h"
#include "core/targets/board/face/template_fit.h"
#include "core/targets/board/face/template_search.h"

namespace boresight::board {
namespace {

constexpr double kLeastCorrelation = 0.7;
constexpr int kLeastTones = 80;  // With fewer, the best of so many placings may match by chance.
constexpr double kLeastCoverage = 0.3;
constexpr double kMostScaleError = 0.12;  // Beyond it, what was found is a board of another size.
constexpr double kMostWayCost = 15;
constexpr size_t kTonesToCompare = 2500;

// One of the shapes, lying one way round.
struct Way {
  int shape = 0;
  Placing placing;
  double cost = 0;
};

// What FitTemplate found, and the ways round for which it stands.
struct FaceMatch {
  std::vector<Way> ways;
  std::vector<std::pair<TemplateFit, Placing>> fits;  // Each with the way that was fitted.
  double correlation = 0;
};

// On the scale of a chi-squared. Tones are far from independent, so they count as a few.
double MisfitCost(const Likeness& likeness) {
  return 20 * std::log(1.05 - Square(std::max(likeness.correlation, 0.0)));
}

bool IsConvincing(const Likeness& likeness) {
  return likeness.correlation > kLeastCorrelation && likeness.tones >= kLeastTones &&
         likeness.coverage > kLeastCoverage;
}

void KeepLikelyWays(std::vector<Way>& ways) {
  std::ranges::stable_sort(ways, {}, &Way::cost);
  const double least = ways.front().cost;
  for (Way& way : ways) way.cost -= least;
  std::erase_if(ways, [](const Way& way) { return way.cost > kMostWayCost; });
}

class FaceFinder {
 public:
  FaceFinder(const PlaneSamples& plane, std::vector<Template> models, std::vector<Tone> tones)
      : plane_(plane),
        models_(std::move(models)),
        tones_(std::move(tones)),
        some_(Thinned(tones_, kTonesToCompare)) {}

  std::optional<FaceMatch> Find(double reach_m) const {
    if (tones_.empty()) return std::nullopt;
    std::vector<Scored> found;
    for (const Placing& start : SearchPlacings(models_[0], tones_, reach_m)) {
      const auto is_near = [&](const Scored& other) { return HaveOneCentre(other.placing, start); };
      const auto twin = std::ranges::find_if(found, is_near);
      // One that is only another turned a quarter or half round needs no fit of its own.
      if (twin == found.end() || !IsQuarterTurns(twin->placing, start))
        found.push_back(Score(RoughlyFitted(models_[0], plane_, tones_, start)));
    }
    if (found.empty() || !ClimbLattice(found)) return std::nullopt;
    std::vector<Way> ways = WaysRound(found);
    const TemplateFit fit = Fit(ways.front());
    const Likeness likeness = LikenessOf({ways.front().shape, fit.placing});
    if (!IsConvincing(likeness) || std::abs(fit.placing.scale - 1) > kMostScaleError)
      return std::nullopt;
    const Placing rough = ways.front().placing;
    for (Way& way : ways)
      way.placing =
          fit.placing.TurnedAbout(models_[0].centre_m(), way.placing.angle_rad - rough.angle_rad);
    return FaceMatch{ways, {{fit, fit.placing}}, likeness.correlation};
  }

  // Adds what this template says to a match that another one gave.
  void Confirm(FaceMatch& match) const {
    if (tones_.empty()) return;
    std::vector<Way> ways = match.ways;
    for (Way& way : ways) way.cost += MisfitCost(LikenessOf({way.shape, Unswollen(way.placing)}));
    KeepLikelyWays(ways);
    const TemplateFit fit = Fit({ways.front().shape, Unswollen(ways.front().placing)});
    if (!IsConvincing(LikenessOf({ways.front().shape, fit.placing}))) return;
    match.ways = ways;
    match.fits.emplace_back(fit, ways.front().placing);
  }

 private:
  struct Scored {
    Placing placing;
    double score = 0;
  };

  static Placing Unswollen(Placing placing) {
    placing.swell_m = 0;
    return placing;
  }
  static bool IsSameTurn(const Placing& a, const Placing& b) {
    return std::abs(std::remainder(a.angle_rad - b.angle_rad, Radians(360))) < Radians(10);
  }
  static bool IsQuarterTurns(const Placing& a, const Placing& b) {
    return std::abs(std::remainder(a.angle_rad - b.angle_rad, Radians(90))) < Radians(10);
  }
  bool HaveOneCentre(const Placing& a, const Placing& b) const {
    const Vector2 centre_m = models_[0].centre_m();
    return (a.OnPlane(centre_m) - b.OnPlane(centre_m)).norm() < 0.45 * models_[0].feature_m();
  }

  Likeness LikenessOf(const Way& way) const {
    return Compare(models_[way.shape], some_, way.placing, FinestBlur(plane_));
  }
  TemplateFit Fit(const Way& way) const {
    return FitTemplate(models_[way.shape], plane_, tones_, way.placing);
  }

  // Codes differ from shape to shape, and turn with the board, so they are blurred away here.
  Scored Score(const Placing& placing) const {
    const double blur_m = std::max(models_[0].feature_m() / 6, FinestBlur(plane_));
    return {placing, Compare(models_[0], some_, placing, blur_m).score};
  }

  // A pattern that repeats also matches one step to the side, so the best placing's neighbours are
  // tried until none is better. Leaves the best first. False if another place is about as good.
  bool ClimbLattice(std::vector<Scored>& found) const {
    constexpr double kLeastLead = 8;
    constexpr double kLeastLeadShare = 0.02;
    const auto lead = [&] { std::ranges::stable_sort(found, std::greater(), &Scored::score); };
    lead();
    for (size_t tried = 0;
         tried < found.size() && models_[0].pitch_m() > 0 && found.front().score > 0; lead()) {
      tried = found.size();
      const Placing best = found.front().placing;
      for (int neighbour = 0; neighbour < 9; ++neighbour) {
        Placing moved = best;
        const Eigen::Vector2i steps(neighbour % 3 - 1, neighbour / 3 - 1);
        moved.shift_m = best.OnPlane(models_[0].pitch_m() * steps.cast<double>());
        const auto is_known = [&](const Scored& other) {
          return HaveOneCentre(other.placing, moved) && IsSameTurn(other.placing, moved);
        };
        if (std::ranges::none_of(found, is_known)) found.push_back(Score(moved));
      }
    }
    const double least = (1 - kLeastLeadShare) * found.front().score - kLeastLead;
    return least > 0 && std::ranges::none_of(found, [&](const Scored& other) {
             return other.score > least && !HaveOneCentre(other.placing, found.front().placing);
           });
  }

  std::vector<Way> WaysRound(const std::vector<Scored>& found) const {
    const Placing& best = found.front().placing;
    std::vector<Placing> placings;
    const auto add = [&](double by_rad) {
      const Placing turned = best.TurnedAbout(models_[0].centre_m(), by_rad);
      if (std::ranges::none_of(placings, [&](const Placing& p) { return IsSameTurn(p, turned); }))
        placings.push_back(turned);
    };
    for (int quarter = 0; quarter < 4; ++quarter) add(Radians(90) * quarter);
    for (const Scored& other : found) {
      if (HaveOneCentre(other.placing, best)) add(other.placing.angle_rad - best.angle_rad);
    }
    std::vector<Way> ways;
    for (const Placing& placing : placings) {
      // A long checkerboard, turned a quarter round, matches wherever it overlaps. But it overlaps
      // less.
      const double share = models_[0].may_be_negative() ? 0.9 : 0.3;
      if (!ways.empty() && Score(placing).score < share * found.front().score) continue;
      for (int shape = 0; shape < std::ssize(models_); ++shape)
        ways.push_back({shape, placing, MisfitCost(LikenessOf({shape, placing}))});
    }
    KeepLikelyWays(ways);
    return ways;
  }

  const PlaneSamples& plane_;
  std::vector<Template> models_;
  std::vector<Tone> tones_;
  std::vector<Tone> some_;
};

// Whether rays pass through at least three quarters of the holes. Fewer could be the wrong ones.
bool ShowsMostHoles(const Shape& shape, const PlaneSamples& plane, const Placing& placing) {
  const auto is_open = [&](const Vector2& centre_m) {
    const Vector2 on_plane_m = placing.OnPlane(centre_m);
    int balance = 0;
    for (const PlaneSample& sample : plane.samples) {
      if ((sample.place_m - on_plane_m).norm() < 0.4 * shape.holes.diameter_m)
        balance += sample.fate == PlaneSample::Fate::kHit ? -1 : 1;
    }
    return balance > 1;
  };
  return 4 * std::ranges::count_if(shape.holes.at_m, is_open) >= 3 * std::ssize(shape.holes.at_m);
}

bool HasOneMarker(const Shape& shape) {
  return shape.codes && shape.codes->markers.size() == 1 && shape.holes.at_m.empty();
}

std::optional<FaceMatch> MatchFace(const PlaneSamples& plane, const LikeShapes& shapes,
                                   double reach_m) {
  const Shape& shape = *shapes.front();
  const auto finder = [&](Template (*of)(const Shape&), std::vector<Tone> tones) {
    std::vector<Template> models;
    for (const Shape* each : shapes) models.push_back(of(*each));
    return FaceFinder(plane, std::move(models), std::move(tones));
  };
  std::optional<FaceMatch> match;
  if (shape.holes.at_m.size() > 1)
    match = finder(Template::OfHoles, HoleTones(plane)).Find(reach_m);
  if (match && !ShowsMostHoles(shape, plane, match->ways.front().placing)) match.reset();
  if (!shape.print || plane.hits.front().intensity < 0) return match;
  // A lattice is half black, whereas loose markers may cover little of their board.
  const double black_quantile = shape.pattern || shape.codes->pitch_m > 0 ? 0.08 : 0.03;
  const auto by_print = [&](double white_quantile) {
    return finder(Template::OfPrint,
                  PrintTones(plane, shape.face.Diameter() / 2, black_quantile, white_quantile));
  };
  if (match) {
    by_print(0.93).Confirm(*match);
    return match;
  }
  match = by_print(0.93).Find(reach_m);
  if (!HasOneMarker(shape)) return match;
  // A tag is often framed with retroreflective tape, beside which its own white is dark.
  const std::optional<FaceMatch> framed = by_print(0.33).Find(reach_m);
  return framed && (!match || framed->correlation > match->correlation) ? framed : match;
}

Pose BoardPose(const PlaneSamples& plane, const Placing& placing) {
  return plane.sensor_from_plane *
         MakePose(RotationFromVector({0, 0, placing.angle_rad}), OnBoard(placing.shift_m));
}

// Bloom is seldom the same on all sides, so much of it leaves the place in doubt too. Around a
// single marker it shrinks the black square just as a smaller print would, so that gives no size.
std::vector<RaysOnEdge> EdgesAllowingForBloom(TemplateFit fit, const PlaneSamples& plane,
                                              const Shape& shape) {
  constexpr double kUnevenShare = 0.4;
  const bool one_marker = HasOneMarker(shape);
  const double beam_m = kWideBeam.RadiusM(plane.sensor_from_plane.translation().norm());
  const double bloom_m =
      std::abs(fit.placing.swell_m) +
      (one_marker ? std::abs(fit.placing.scale - 1) * shape.codes->side_m / 2 : -beam_m);
  const double variance_m2 = Square(kUnevenShare * std::max(bloom_m, 0.0));
  const double per_m2 = 1 / Square(shape.face.Width() / 2);
  fit.covariance.diagonal() += variance_m2 * Eigen::Vector4d(per_m2, 1, 1, per_m2);
  return EdgesOfFit(fit, plane.sensor_from_plane, !one_marker);
}

// The returns that are clear of the board's rim and of its holes, where beams return mixed ranges.
std::vector<Return> ReturnsOnFace(const PlaneSamples& plane, const Shape& shape,
                                  const Pose& sensor_from_board) {
  const double margin_m = 0.01 + kWideBeam.RadiusM(sensor_from_board.translation().norm());
  const Pose board_from_sensor = sensor_from_board.inverse();
  std::vector<Return> returns = plane.hits;
  std::erase_if(returns, [&](const Return& sample) {
    const Vector2 place_m = PlaneCrossing(board_from_sensor, sample.ray);
    return shape.face.Outside(place_m).first > -margin_m || shape.BesideHoles(place_m) < margin_m;
  });
  return returns;
}

}  // namespace

std::vector<Hypothesis> FindFace(const RangeView& view, const ScanTraits& traits,
                                 const Patch& patch, const LikeShapes& shapes, double reach_m) {
  const Shape& shape = *shapes.front();
  const bool has_intensity = shape.print && view.returns().front().intensity >= 0;
  if (!has_intensity && shape.holes.at_m.size() < 2) return {};
  const PlaneSamples plane =
      SamplePlane(view, traits, patch, 0.55 * shape.face.Diameter() + reach_m);
  const auto match = plane.hits.empty() ? std::nullopt : MatchFace(plane, shapes, reach_m);
  if (!match) return {};

  std::vector<Hypothesis> hypotheses;
  for (const Way& way : match->ways) {
    const Pose pose = BoardPose(plane, way.placing);
    const auto is_same = [&](const Hypothesis& other) {
      return other.target == way.shape &&
             SameWayRound(shape, other.sensor_from_target, pose, 0.2) &&
             (other.sensor_from_target.translation() - pose.translation()).norm() < 0.01;
    };
    if (std::ranges::any_of(hypotheses, is_same)) continue;
    const std::vector<Return> returns = ReturnsOnFace(plane, shape, pose);
    if (returns.size() < 10) continue;
    Hypothesis& hypothesis = hypotheses.emplace_back(PlaneHypothesis(returns, traits, pose));
    hypothesis.target = way.shape;
    hypothesis.cost = way.cost + Square((way.placing.scale - 1) / 0.05);
    hypothesis.apparent_size_m = OnBoard(way.placing.scale * shape.Bounds());
    for (const auto& [fit, fitted_as] : match->fits) {
      const Eigen::Affine2d way_from_fitted =
          way.placing.BoardFromPlane() * fitted_as.BoardFromPlane().inverse();
      for (RaysOnEdge edge : EdgesAllowingForBloom(fit, plane, shape)) {
        edge.start_m = OnBoard(way_from_fitted * Vector2(edge.start_m.head<2>()));
        edge.end_m = OnBoard(way_from_fitted * Vector2(edge.end_m.head<2>()));
        edge.printed = shape.print != nullptr;
        hypothesis.evidence.edges.push_back(edge);
      }
    }
  }
  return hypotheses;
}

}  // namespace boresight::board
