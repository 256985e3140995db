#pragma once

// Every threshold that decides a verdict, with its reason. The job's own tolerance is the only
// other. Thresholds that merely find a target stand beside its detector, and the priors of the
// nuisance parameters are in priors.cc.

#include "core/geometry/pose.h"

namespace boresight::thresholds {

// ---- Association. Costs are on the scale of a chi-squared.

// A second pose that costs less than this much more than the best is an ambiguity. The difference
// stands for odds of 20 to 1.
constexpr double kAmbiguityMargin = 6;

// The same for a camera placed with no hints. It is twice as wide because most of that camera's
// candidates are clutter, so that chance has many more tries.
constexpr double kUnguidedAmbiguityMargin = 12;

// In how many different parts of its image such a camera must match a target before the targets
// alone are trusted. A solid target shows all six degrees of freedom and few objects look like it,
// whereas almost any parallelogram may be a view of a flat one.
constexpr int kPlacesToTrustSolid = 2;
constexpr int kPlacesToTrustFlat = 3;

// The same for a 2D scanner's pose from boards' planes, whose costs are rougher and capped.
constexpr double kPlaneMatchAmbiguityMargin = 5;

// Two poses of a camera with no hints are one answer, and not rivals, if they differ by no more
// than one view's errors do: this angle, and this distance plus a share of the range to the target.
constexpr double kSamePoseRad = Radians(15);
constexpr double kSamePoseM = 0.1;
constexpr double kSamePosePerM = 0.05;

// Two matches are in the same part of an image, and count once, if their centres are within this
// share of their radius and their apparent sizes within this logarithm.
constexpr double kSamePlaceRadii = 0.4;
constexpr double kSamePlaceLogScale = 0.15;

// The right numbering of a scanner's beams gains about a spot in each frame that shows an end of
// the cardboard. It must lead by this many spots, and this many more for each frame.
constexpr double kSpotsMargin = 3;
constexpr double kSpotsMarginPerFrame = 0.1;

// ---- Stations.

// A target has moved if twice the log of the odds for that exceeds this, which is 150 to 1, and a
// corner has moved this far. Walls and mounts creep by less, and real lenses feign as much.
constexpr double kMovedLogOdds = 10;
constexpr double kLeastMoveM = 0.005;

// That test is discounted by how badly the other targets fit, up to this factor. Beyond it, many
// targets have moved.
constexpr double kMostMoveDiscount = 9;

// A target has moved between shots if it is an outlier in two of them, and in this share of its
// views.
constexpr double kUnsteadyShare = 0.25;

// ---- Clutter that may have been taken for a target.

// Furniture does not move, so a flat target that a sensor has matched this often is the target.
constexpr int kViewsThatRuleOutClutter = 3;

// Nobody mismeasures a target by more than this share of its size. Such an object is another one.
constexpr double kLargestMismeasurement = 0.08;

// A box whose faces may go on for this many times their seen length could be a larger object.
constexpr double kLargestMisstatement = 1.35;

// An object of a suspect size that leaves a sensor less certain than this is no evidence at all.
constexpr double kLargestRadiusOfAMisfitM = 0.1;

// A ray has passed through a wall if it ends this far behind it. A wall needs so many returns to
// count as seen. It is taken for furniture if more rays pass through it than a few strays and one
// for every so many returns, as a door's gap or a mixed return would give.
constexpr double kThroughWallM = 0.05;
constexpr int kLeastHitsOfAWall = 8;
constexpr int kStrayRaysThroughWall = 5;
constexpr int kHitsPerRayThroughWall = 8;

// A parallel surface that lies this far from a wall is taken for that wall in another place, if it
// has this share of the returns, and the wall itself has less than that share of its own.
constexpr double kLeastWallErrorM = 0.015;
constexpr double kLargestWallErrorM = 0.4;
constexpr double kLeastShareOfAWall = 0.04;

// ---- Tests of stated values: the drop in chi-squared when a nuisance parameter is freed.

// Chance gives this drop once in a thousand times, for one degree of freedom. The value is
// rejected.
constexpr double kRejectionDrop = 10.8;

// Chance gives this drop once in twelve times. The value is suspected if believing it also moves a
// sensor by this share of the tolerance. The pose's other errors can take up the rest, and a
// needless review costs less than a wrong result that passes.
constexpr double kSuspicionDrop = 3;
constexpr double kSuspicionShareOfTolerance = 0.6;

// What the one-in-a-thousand drop gains when three lengths are freed in place of one (16.3 - 10.8).
constexpr double kDropForTwoMoreValues = 5.5;

// A target's size is unchecked if the data leave its scale with a larger relative sigma than this,
// since a mistake of several percent would then go unnoticed.
constexpr double kCheckedScaleSigma = 0.03;

// With a larger sigma than this, an object that is a tenth too large would fit, as furniture may.
constexpr double kMeasuredScaleSigma = 0.045;

// A range offset is corrected and noted. Beyond this size it blocks, because a wrong target size is
// then a likelier cause than any fault of the sensor.
constexpr double kLargestRangeOffsetM = 0.15;

// Stated distortion is rejected when k1 differs by this many sigmas, and also turns the outermost
// observed ray by this share of the tolerance. Real lenses all differ a little from their
// calibration, and precise corners can show it.
constexpr double kDistortionSigmas = 5;
constexpr double kDistortionShareOfTolerance = 0.5;

// A stated lens as a whole is rejected at a drop that is as rare as this many sigmas, one in
// 30,000, if believing it also moves a sensor, or bends an observed ray, by more than the
// tolerance.
constexpr double kLensSigmas = 4;

// Short of that, its principal point alone is suspected at a drop that chance gives once in twenty
// times, if believing it moves a sensor by this share of the tolerance. On a road, a sweep and a
// rolling shutter bend the surroundings in a like way, so with no target it takes one in a
// thousand.
constexpr double kCentreDrop = 6;
constexpr double kCentreDropBySceneAlone = 13.8;
constexpr double kCentreShareOfTolerance = 0.8;

// Boxes and laser spots have errors of their own that can pass for a lens's. So they reject a
// principal point or an aspect only from this many views, at this many sigmas, and if it is off by
// this share of the focal length.
constexpr int kLeastMatrixViews = 4;
constexpr double kMatrixSigmas = 5;
constexpr double kGrossMatrixError = 0.01;

// With the rest of the lens free, a focal length that is kDistortionSigmas off is rejected at any
// tolerance once it is off by this share. Heat and refocusing stay below.
constexpr double kLeastWrongFocalShare = 0.02;

// ---- Estimated lenses.

// Freeing one more term of a lens must lower chi-squared by kRejectionDrop, and each further term
// by this much. It is twice the AIC's penalty, since a needless term does harm beyond the corners.
constexpr double kDropPerLensTerm = 4;

// A lens is valid where it projects to within this share of the rotation tolerance, at 95%
// confidence. That leaves most of the tolerance's variance for the pose.
constexpr double kLensShareOfTolerance = 0.5;

// And no further from its axis than this many times the furthest corner. The uncertainty assumes
// that the model is right, and beyond the corners nothing shows that it is.
constexpr double kLensReach = 1.1;

// A lens passes if it is valid at this share of its corners, since the poses rest on those, and in
// this share of its image, which a fisheye's circle within a wide image just exceeds.
constexpr double kLeastValidCornerShare = 0.9;
constexpr double kLeastValidImageShare = 0.25;

// A model is wrong for a lens if its held-out error is this many times another's, and above what
// blur and compression give. The targets' poses hide most of a model's error, so this is low.
constexpr double kWrongModelRatio = 1.5;
constexpr double kLeastWrongModelPx = 0.2;

// ---- Outliers among the observations.

// An observation is surprising when its chi-squared is as rare as this many sigmas, about one in
// 4,000, after allowing for an underestimated variance.
constexpr double kOutlierSigmas = 3.5;

// A view of a print whose corners miss by less than this, in RMS, is never an outlier. A hand's
// tremor between two cameras' exposures gives as much.
constexpr double kHarmlessMisfitPx = 0.6;

// A variance estimated from one view may be half the true one. One that is pooled over many views
// is much better known.
constexpr double kVarianceAllowanceAlone = 2;
constexpr double kVarianceAllowancePooled = 1.3;
constexpr int kViewsToPoolVariance = 8;

// An observation with more degrees of freedom than this estimates its own variance well enough.
constexpr double kMostPooledDegreesOfFreedom = 20;

// Leaving out an observation has not explained another that keeps this share of its surprise,
// unless what remains is below this share of the limit.
constexpr double kUnexplainedShare = 0.7;
constexpr double kLeastSurprise = 0.5;

// Leaving out one placement must lower the chi-squared by this much more than leaving out another,
// or the data cannot say which is wrong.
constexpr double kOutlierMargin = 15;

// At most one in so many placements, or of a table's points, may be left out. If more disagree,
// those that remain may only be the luckiest.
constexpr int kOneOutlierIn = 3;

// Two observations that are as likely to be wrong are both left out if so many others remain. Those
// are enough to show a further fault among themselves.
constexpr int kViewsLeftWithoutBoth = 5;

// A resection has six unknowns. With fewer points than this, a wrong one cannot be told apart.
constexpr size_t kLeastResectionPoints = 6;

// ---- Mistakes in handling the captures.

// A sensor's captures are tried in other ways if fewer than this share of them agree with the rest.
constexpr double kLeastAgreeingShare = 0.7;

// Another way is believed if it makes this many times as many views agree, and at least so many.
// Furniture does not give three views that agree by chance.
constexpr double kMistakeLead = 1.5;
constexpr int kViewsToShowAMistake = 3;

// A scanner is upside down to a camera when the cosine between their up axes is below this. Nearer
// to zero it is mounted on its side, and either way up is as likely.
constexpr double kUpsideDownCosine = -0.25;

// A stated value that is off by more than this share is no slip of the pen or the tape. The fit
// has gone wrong in some other way, and its figure is not worth printing.
constexpr double kLargestCredibleError = 0.3;

// ---- Quality of the fit.

// Image edges that scatter by more than this about the fitted shape are not the stated target's.
constexpr double kLargestEdgeNoisePx = 4;

// A pose is unconstrained when its 95% radius is over this many tolerances and also over these
// floors. The linearisation means little there, so distortion is not tested, and stated values are
// only blamed if the data reject one outright.
constexpr double kUnconstrainedTolerances = 10;
constexpr double kUnconstrainedM = 0.3;
constexpr double kUnconstrainedRad = Radians(5);

// The adjustment is linear in an estimated lens, which is only true of small steps. These are how
// far from where it expected a step may put a ray: for the lens to have converged, and at the last.
constexpr double kConvergedLensPx = 0.05;
constexpr double kLinearLensPx = 0.5;

// ---- Mountings.

// How far off the job file allows a nominal pose to be.
constexpr double kNominalSlackM = 0.2;
constexpr double kNominalSlackRad = Radians(5);

// A sensor is reported once it is this many times that far from its pose prior, so that a nominal
// at the very limit raises nothing.
constexpr double kMountingSlacks = 1.5;

// A room's corner fits a range sensor in several ways. The one that puts it within this distance of
// another sensor is believed, because the others would hardly do so by chance.
constexpr double kMountedTogetherM = 1;

// ---- Checks against the rest of the scene.

// Two rightly placed LiDARs see through a few percent of each other's points, at edges and in
// foliage. One that is placed the wrong way round sees through far more than this.
constexpr double kLargestContradictedShare = 0.15;

// A point is seen through if the other LiDAR's rays end this far behind it, and this share of its
// range farther, which no error within reason gives. The share needs so many points to mean much.
constexpr double kSeenThroughM = 0.3;
constexpr double kSeenThroughPerM = 0.03;
constexpr int kLeastCompared = 150;

// Depth edges speak for a pose when they agree with the image's edges by this many sigmas, which a
// wrong pose does less than once in a hundred times, and by this many more than for its mirror
// pose.
constexpr double kEdgeAgreementSigmas = 2.5;
constexpr double kEdgeAgreementLeadSigmas = 1;

// A scene with at least this many patches of depth edges, which agree by less than this, also
// blocks the result: the right pose would have lined some of them up.
constexpr size_t kPatchesThatMustAgree = 10;
constexpr double kNoAgreementSigmas = 1;

// Edges are only compared for a pose that is known this well. A rougher one would not line them up
// even if it were on the right side of the target.
constexpr double kComparableRotationRad = Radians(1);

// The scene confirms a camera placed with no hints when it gives these log odds for its pose, which
// a wrong pose reaches once in 400 times, and this much more than for any rival.
constexpr double kSceneLogOdds = 6;
constexpr double kSceneLeadLogOdds = 3;

// ---- The surroundings as evidence.

// Features match when they line up with these log odds against chance, plus so many for each
// factor of e by which the search was wider than a degree. Road images set against other places'
// clouds reach 12, and a hundred edges that fit nothing reach 15.
constexpr double kSceneMatchLogOdds = 17;
constexpr double kSceneMatchPerLogSlack = 3;

// This many independent edges match at the right pose with about as many log odds. If they match
// nowhere near the pose that one placement of a target gives, that pose is in doubt.
constexpr double kEdgesThatMustMatch = 32;

// Another pose is a rival if its log odds are within this of the best, or within their square root,
// which is how much they vary with the choice of features.
constexpr double kSceneRivalLogOdds = 6;

// The surroundings settle a doubt about which object or side a camera saw if they match with these
// log odds, and alone place it this well. A symmetric room's few long edges do neither.
constexpr double kSceneConfirmationLogOdds = 30;
constexpr double kSceneConfirmationM = 0.25;
constexpr double kSceneConfirmationRad = Radians(1.5);

// Of the returns that lie near a surface and fix any one direction, this share must lie on it. A
// false registration fits the ground, and little else.
constexpr double kLeastSurfaceInlierShare = 0.3;

// The share of the features' scatter that is taken to be common to all of them, in every frame.
constexpr double kSceneSharedNoise = 0.33;

// The scene contradicts the targets at a chi-squared that chance gives once in a thousand times,
// for eight degrees of freedom. That blocks the result if it would move a sensor by this share of
// the tolerance. Real sensors all differ a little from their models, and precise data can show it.
constexpr double kSceneDisagreement = 26;
constexpr double kSceneShiftShareOfTolerance = 0.7;

// Short of that, a target that was seen in few places is suspected if a nudge is this much likelier
// than none, and would leave the pose out by the same share of the tolerance.
constexpr double kNudgeLogOdds = 1;

// With so few placements, a target that moved is a likelier fault than a scene that misleads.
constexpr int kPlacementsThatMayAllErr = 2;

// In a job whose targets miss a sensor, the scene places it only if it does so within this many
// tolerances.
constexpr double kTolerancesToStandInForTargets = 2;

// Under way, a lag of 25 ms at 10 m/s, and in a bend of 6 degrees a second, moves a sensor so far.
constexpr double kUnderWaySigmaM = 0.25;
constexpr double kUnderWaySigmaRad = Radians(0.15);

// ---- The body frame.

// Another choice of boards is a rival if it costs less than this much more, and gives axes or a
// footprint that differ by more than two views of the same boards would.
constexpr double kBodyAmbiguityMargin = 4;
constexpr double kSameBodyAxes = 0.2;
constexpr double kSameBodySizeM = 0.08;

// A board is carried from side to side, so one that is within this of its place in another shot is
// furniture.
constexpr double kUnmovedBoardM = 0.15;

// Boards are held nearer the ground than the ceiling. If the plane above them is at under this
// share of the distance to the one below, left and right have been swapped.
constexpr double kCeilingNearerShare = 0.8;

// A board is reported as too narrow when it is this much under its stated width or, with none
// stated, under this share of the boards' median. A person or a cabinet may have been taken for it.
constexpr double kBodyBoardShortfallM = 0.15;
constexpr double kBodyBoardShareOfMedian = 0.6;

// A range offset bends flat surfaces, but so do a bowed board and a drained floor. It is reported
// only when the boards and the ground both bend the same way by this many of their sigmas.
constexpr double kBoardBendSigmas = 1.5;
constexpr double kGroundBendSigmas = 3;

// ---- Comparisons with a stored version.

// The Mahalanobis length that a six-dimensional normal error exceeds once in 10,000 times. A sensor
// has moved if it has shifted by more.
constexpr double kSignificantSigmas = 5.3;

// A floor on the sigmas, since no bracket holds a sensor more steadily from one day to the next.
constexpr double kLeastMountingSigmaM = 0.0003;
constexpr double kLeastMountingSigmaRad = Radians(0.005);

// From this many placements, the jackknife shows whether a rejected lens rests on one of them.
constexpr int kPlacementsToRefuteALens = 4;

// A check objects to a range offset that has changed by this share of the tolerance, which leaves
// the rest for the pose.
constexpr double kOffsetShareOfTolerance = 0.5;

}  // namespace boresight::thresholds
