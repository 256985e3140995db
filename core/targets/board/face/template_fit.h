#pragma once

#include <vector>

#include "core/solve/evidence.h"
#include "core/targets/board/face/template.h"

namespace boresight::board {

// The least blur that the beam's width and the samples' spacing allow.
double FinestBlur(const PlaneSamples& plane);

// A quick fit to a few tones, for comparing rough placings.
Placing RoughlyFitted(const Template& model, const PlaneSamples& plane,
                      const std::vector<Tone>& tones, Placing start);

struct TemplateFit {
  Placing placing;
  Eigen::Matrix4d covariance;  // Of the angle, the shift along the board's axes, and the scale.
};

// Fits the placing to the tones near the template's edges. Each scan line has a black and a white
// of its own, and may lie a little to one side of where its returns say.
TemplateFit FitTemplate(const Template& model, const PlaneSamples& plane,
                        const std::vector<Tone>& tones, Placing start);

// Summarises a fit as the four sides of a square, which is placed and sized so that they say as
// much as the fit does. Their ends are in the frame of the board that was fitted. Without
// `with_scale` they are the four arms of a cross instead, which say nothing of the size.
std::vector<RaysOnEdge> EdgesOfFit(const TemplateFit& fit, const Pose& sensor_from_plane,
                                   bool with_scale);

}  // namespace boresight::board
