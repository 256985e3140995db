#include "tests/campaign/trial.h"

#include <algorithm>

namespace boresight::campaign {
namespace {

constexpr double kShareMistaken = 1.0 / 3;
constexpr double kShareChecked = 0.3;

Tolerance AnyTolerance(Dice& dice) {
  const double times = dice.Chance(0.8) ? 1 : dice.OneOf<double>({0.5, 2});
  const Tolerance usual;
  return {times * usual.translation_m, times * usual.rotation_rad};
}

// False if the job gives no occasion for it.
bool Make(const Mistake& mistake, Dice& dice, Trial& trial) {
  Draft sound = trial.draft;
  const auto slip = mistake.make(trial.draft, dice);
  if (!slip) return false;
  trial.mistake = mistake;
  trial.slip = *slip;
  trial.sound = std::move(sound);
  return true;
}

void MakeOneMistake(Dice& dice, Trial& trial) {
  std::vector<Mistake> left = AllMistakes();
  if (trial.role != Role::kCalibration)
    std::erase_if(left, [](const Mistake& mistake) { return mistake.spoils_calibration; });
  while (!left.empty()) {
    const Mistake mistake = dice.Weighted(left);
    if (Make(mistake, dice, trial)) return;
    std::erase_if(left, [&](const Mistake& other) { return other.name == mistake.name; });
  }
}

// A wrong version has one sensor shifted or turned, from just past the limit to grossly.
void MakeCheck(Dice& dice, Trial& trial) {
  Job& job = trial.draft.recording.job;
  trial.checked = trial.draft.recording.truth;
  if (trial.role == Role::kCheckOfWrong) {
    const int sensor = dice.Between(1, static_cast<int>(job.sensors.size()) - 1);
    const double tolerances = dice.LogUniform(1.05 * kWrongTolerances, 10);
    const bool turned = dice.Chance(0.5);
    Vector6 off = Vector6::Zero();
    off.segment<3>(turned ? 3 : 0) =
        tolerances * (turned ? job.tolerance.rotation_rad : job.tolerance.translation_m) *
        dice.Direction();
    Pose& pose = trial.checked.at(job.sensors[sensor].name);
    pose = Perturb(pose, off);
  }
  job.is_check = true;
  for (Sensor& sensor : job.sensors) sensor.previous = trial.checked.at(sensor.name);
}

}  // namespace

const Family& FamilyOf(uint32_t seed) { return Dice(seed).Weighted(Families()); }

std::vector<Mistake> AllMistakes() {
  std::vector<Mistake> all = Misstatements();
  std::ranges::move(Mishandlings(), std::back_inserter(all));
  return all;
}

Trial DrawMistaken(uint32_t seed, const Mistake& mistake) {
  Dice dice(seed);
  Trial trial = {dice.Weighted(Families()).draw(dice)};
  Make(mistake, dice, trial);
  if (!mistake.spoils_calibration && !trial.draft.true_lens && dice.Chance(0.5)) {
    trial.role = Role::kCheckOfTrue;
    MakeCheck(dice, trial);
  }
  return trial;
}

Trial DrawTrial(uint32_t seed) {
  Dice dice(seed);
  const Family& family = dice.Weighted(Families());
  Trial trial = {family.draw(dice)};
  if (dice.Chance(kShareChecked) && !trial.draft.true_lens)
    trial.role = dice.Chance(0.5) ? Role::kCheckOfTrue : Role::kCheckOfWrong;
  if (dice.Chance(kShareMistaken)) MakeOneMistake(dice, trial);
  Tolerance& tolerance = trial.draft.recording.job.tolerance;
  tolerance = AnyTolerance(dice);
  if (tolerance.translation_m < Tolerance().translation_m) trial.draft.suffices = false;
  if (trial.role != Role::kCalibration) MakeCheck(dice, trial);
  return trial;
}

}  // namespace boresight::campaign
