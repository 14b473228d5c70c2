#include "verify/facts.h"

#include <algorithm>
#include <set>

#include "engine/portfolio/queries.h"
#include "ir/rewriter.h"
#include "support/interrupt.h"
#include "verify/search/search.h"
#include "witness/facts.h"

namespace casm::verify {
namespace {

using ir::Term;

/// IC3 sees a computed initial value through a flag for frame 0, so its facts may speak only of the
/// later states.
std::vector<Term> factsOverBits(const Finding& finding, const engine::Options& options) {
  const ir::TransitionSystem& system = finding.proof->system;
  std::vector<Term> facts = engine::factsOf(*finding.proof);
  const auto first = std::ranges::find_if(system.states, [&](const ir::State& state) {
    return std::ranges::count(finding.encoding->system.states, state.current,
                              &ir::State::current) == 0 &&
           state.initial == ir::kTrue && state.next == ir::kFalse;
  });
  if (first == system.states.end()) return facts;
  ir::Rewriter later(*system.terms, *system.terms, [&](Term variable) {
    return variable == first->current ? ir::kFalse : variable;
  });
  std::vector<engine::Probe> failures;
  failures.reserve(facts.size());
  for (Term& fact : facts) failures.push_back({!(fact = later(fact)), 1});
  ir::TransitionSystem original = finding.encoding->system;
  original.terms = system.terms;
  const std::vector<bool> failsInitially = engine::reachable(original, failures, options);
  for (size_t i = 0; i < facts.size(); ++i) {
    if (failsInitially[i]) facts[i] = ir::kFalse;
  }
  return facts;
}

}  // namespace

std::optional<Facts> factsOf(const Finding& finding, const engine::Options& options) {
  using Method = engine::Proof::Method;
  const engine::Proof& proof = *finding.proof;
  if (proof.method != Method::Invariant && proof.method != Method::Induction) return std::nullopt;
  const InterruptShield shield;
  witness::FactPrinter printer(
      *finding.encoding, *proof.system.terms,
      proof.overIntegers ? std::span(proof.overIntegers->placeholders) : std::span<const Term>());
  Facts facts{.terms = {}, .depth = proof.method == Method::Induction ? proof.depth : 1};
  std::set<const front::Definition*> named;
  for (const Term fact :
       proof.overIntegers ? proof.overIntegers->facts : factsOverBits(finding, options)) {
    const std::optional<std::string> text = fact == ir::kFalse ? std::nullopt : printer.print(fact);
    if (!text) ++facts.leftOut;
    if (!text || text == "true" || std::ranges::count(facts.terms, *text) > 0) continue;
    facts.terms.push_back(*text);
    named.insert(printer.named().begin(), printer.named().end());
  }
  for (const front::Definition* definition : finding.encoding->program.definitions) {
    if (named.contains(definition) && definition->module != 0 && !definition->exported)
      facts.unexported.push_back(definition->name + " (" +
                                 finding.encoding->program.sources.place(definition->span) + ")");
  }
  return facts;
}

std::optional<Facts> findFacts(Question question, const Finding& proved, Statistics& statistics) {
  const engine::Options& options = question.settings.engine;
  if (proved.proof && (proved.proof->overIntegers || !proved.proof->lemmas.empty()))
    return factsOf(proved, options);
  for (const char* family : {"integers", "ic3"}) {
    question.kind = asks::Facts{family};
    const Finding again = search(question);
    for (const Work& work : again.statistics) addWork(statistics, work);
    if (again.proof) return factsOf(again, options);
  }
  return proved.proof && proved.engine != "bfs" ? factsOf(proved, options) : std::nullopt;
}

void addFacts(std::optional<Facts>& facts, const std::optional<Facts>& more) {
  if (!more) facts.reset();
  if (!facts || !more) return;
  for (const auto list : {&Facts::terms, &Facts::unexported}) {
    for (const std::string& text : (*more).*list) {
      if (std::ranges::count((*facts).*list, text) == 0) ((*facts).*list).push_back(text);
    }
  }
  facts->leftOut += more->leftOut;
  facts->depth = std::max(facts->depth, more->depth);
}

}  // namespace casm::verify
