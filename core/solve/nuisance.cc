#include "core/solve/nuisance.h"

#include <algorithm>
#include <utility>

namespace boresight {

bool Contains(const Rejections& rejections, const BlockId& id) {
  return std::ranges::find(rejections, id) != rejections.end();
}

bool NuisanceParameters::Block::IsTested() const {
  return std::ranges::any_of(priors, [](const Prior& prior) { return prior.rejected_sigma > 0; });
}

void NuisanceParameters::SetBlock(const BlockId& id, std::vector<Prior> priors) {
  const auto [place, is_new] = places_.try_emplace(id, Place{blocks_.size(), values_.size()});
  if (is_new) {
    values_.conservativeResize(values_.size() + std::ssize(priors));
    std::fill_n(Data(id), priors.size(), 0.0);
    blocks_.push_back({id, {}});
  }
  blocks_[place->second.block].priors = std::move(priors);
}

NuisanceParameters::Indices NuisanceParameters::Span(const BlockId& id) const {
  const Place& place = places_.at(id);
  return Eigen::seqN(place.first, std::ssize(blocks_[place.block].priors));
}

Eigen::VectorXd NuisanceParameters::PriorSigmas(const Rejections& rejections) const {
  return Sigmas(rejections, false);
}

Eigen::VectorXd NuisanceParameters::FreeSigmas() const {
  Rejections all;
  for (const Block& block : blocks_) {
    if (block.IsTested()) all.push_back(block.id);
  }
  return Sigmas(all, false);
}

Eigen::VectorXd NuisanceParameters::HeldSigmas(const Rejections& rejections) const {
  return Sigmas(rejections, true);
}

Eigen::VectorXd NuisanceParameters::Sigmas(const Rejections& rejections, bool hold) const {
  Eigen::VectorXd sigmas(values_.size());
  Eigen::Index next = 0;
  for (const Block& block : blocks_) {
    const bool rejected = Contains(rejections, block.id);
    for (const Prior& prior : block.priors) {
      const bool held = prior.hold == Prior::Hold::kAlways ||
                        (prior.hold == Prior::Hold::kUnlessRejected && !rejected);
      sigmas[next++] = hold && held ? 0 : rejected ? prior.rejected_sigma : prior.sigma;
    }
  }
  return sigmas;
}

}  // namespace boresight
