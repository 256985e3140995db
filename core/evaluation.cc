#include "core/evaluation.h"

namespace boresight {

Evaluation EvaluateCalibration(const Job&) { return {}; }

}  // namespace boresight
