#include "engine/core/job.h"

#include "ir/arithmetic.h"
#include "ir/transforms.h"

namespace casm::engine {

Problem::Problem(ir::TransitionSystem whole, const Query& query, const Options& options)
    : whole(std::move(whole)) {
  if (query.isOverIntegers) return;
  system =
      options.uses(Reduction::ConeOfInfluence) ? ir::coneOfInfluence(this->whole) : this->whole;
  if (options.uses(Reduction::Tables)) system = ir::withTables(system);
  // A certificate has to stand without the normal forms.
  summed = options.uses(Reduction::Sums) && !query.needsCertificate ? ir::withRunningSums(system)
                                                                    : system;
  plain = ir::withPlainResets(system);
  summedPlain = summed.states.size() > system.states.size() ? ir::withPlainResets(summed) : plain;
}

void Job::reportProof(Proof proof) {
  // The check of paths is their search over again, and a rival's may be far easier.
  if (proof.method != Proof::Method::Paths) report({Progress::Phase::Concluding});
  if (const std::optional<std::string> flaw = findFlaw(proof, options))
    throw InternalError("a proof does not check: it is false that " + *flaw);
  acceptProof(std::move(proof));
}

}  // namespace casm::engine
