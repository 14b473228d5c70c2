#include "verify/formulas.h"

#include <algorithm>
#include <iterator>

#include "front/formulas.h"
#include "support/scheduler.h"
#include "verify/inquiry.h"

namespace casm::verify {
namespace {

using front::Property;
using front::ViolationKind;

class FormulaVerifier {
 public:
  FormulaVerifier(const front::Program& program, SearchSettings settings, Verification& result)
      : program_(program), settings_(std::move(settings)), result_(result) {
    std::string& engine = settings_.engine.engine;
    if (engine == "explicit") engine = "bfs";
    settings_.wantsFacts = false;
    // The search for cycles has no certificate.
    if (engine == "bfs" && settings_.needsCertificate) engine = "auto";
  }

  /// Each formula gets a search of its own. After a violation, only a shorter one is of interest.
  void run(bool all) {
    constexpr size_t kDeepestToUndercut = 30;
    for (const PropertyResult* result : formulas()) {
      if (result->inquiry &&
          (!result_.first || outranks(result->inquiry->finding, result_.first->finding)))
        result_.first = result->inquiry;
    }
    for (PropertyResult* result : formulas()) {
      if (result->inquiry) continue;
      SearchSettings settings = settings_;
      Finding* violated =
          result_.first && result_.first->finding.run ? &result_.first->finding : nullptr;
      if (violated != nullptr && !all) {
        if (violated->run->length() == 0) return;
        if (!settings.bound && violated->run->length() > kDeepestToUndercut) {
          violated->shortest = false;
          return;
        }
        settings.bound = violated->run->length() - 1;
      }
      const std::shared_ptr<Inquiry> inquiry = checkFormula(result->property, settings);
      const Finding& finding = inquiry->finding;
      if (violated != nullptr && !all && !finding.run) {
        violated->shortest = violated->shortest && finding.verdict == Verdict::Safe;
        continue;
      }
      result->inquiry = inquiry;
      result->verdict = finding.verdict;
      if (!result_.first || outranks(finding, result_.first->finding)) result_.first = inquiry;
    }
    // The depth that is reported has to hold for all of them.
    for (const PropertyResult* result : formulas()) {
      std::optional<size_t>& depth = result_.first->finding.checkedDepth;
      if (result->inquiry && result_.first->finding.verdict == Verdict::Unknown &&
          result->verdict != Verdict::Proved)
        depth = std::min(depth, result->inquiry->finding.checkedDepth);
    }
    if (all || !result_.first->finding.run) requireFairRun();
  }

  std::optional<size_t> refuteEarly() {
    constexpr size_t kShallow = 20;
    constexpr uint64_t kShortGlance = 30'000;
    std::optional<size_t> fewest;
    for (PropertyResult* result : formulas()) {
      SearchSettings settings = settings_;
      settings.onDepth = {};
      settings.bound = kShallow;
      settings.glance = kShortGlance;
      settings.lassos =
          front::refutationOf(*result->property.definition->term) == front::Refutation::ByLasso;
      const std::shared_ptr<Inquiry> glance =
          inquire(program_, {result->property}, settings, result_.statistics);
      if (!glance->finding.run) continue;
      settings.bound = glance->finding.run->length();
      settings.glance.reset();
      const std::shared_ptr<Inquiry> shortest =
          glance->finding.shortest ? glance : checkFormula(result->property, settings);
      result->inquiry = shortest->finding.run ? shortest : glance;
      result->verdict = Verdict::Violated;
      fewest = std::min(fewest.value_or(SIZE_MAX), result->run()->length());
    }
    return fewest;
  }

 private:
  std::vector<PropertyResult*> formulas() {
    std::vector<PropertyResult*> found;
    for (PropertyResult& result : result_.properties) {
      if (result.property.kind == ViolationKind::Temporal) found.push_back(&result);
    }
    return found;
  }

  static bool outranks(const Finding& finding, const Finding& other) {
    if (finding.run) return !other.run || finding.run->length() < other.run->length();
    return finding.verdict == Verdict::Unknown && !other.run && other.verdict != Verdict::Unknown;
  }

  /// A formula that only a prefix can refute is watched like an invariant.
  std::shared_ptr<Inquiry> checkFormula(const Property& property, SearchSettings settings) {
    const front::Refutation refutation = front::refutationOf(*property.definition->term);
    settings.lassos = refutation == front::Refutation::ByLasso;
    std::shared_ptr<Inquiry> inquiry = inquire(program_, {property}, settings, result_.statistics);
    if (refutation != front::Refutation::ByPrefix || inquiry->finding.verdict != Verdict::Safe)
      return inquiry;
    settings.lassos = true;  // one may be within the bound though its prefix is not
    return inquire(program_, {property}, settings, result_.statistics);
  }

  /// Without a fair run, every formula holds.
  void requireFairRun() {
    constexpr uint64_t kGlance = 300'000;
    std::vector<PropertyResult*> passed = formulas();
    std::erase_if(passed, [](const PropertyResult* result) { return !passes(result->verdict); });
    if (passed.empty() || (settings_.bound ? needsNoFairRun(passed) : knowsFairRun())) return;
    SearchSettings settings = settings_;
    settings.lassos = true;
    settings.needsCertificate = false;
    settings.glance = settings.bound ? kGlance : Scheduler::kNoLimit;
    settings.onDepth = {};
    // Under a bound, a fair run is of use only if it could have been a counterexample.
    for (const PropertyResult* result : settings.bound ? passed : std::vector<PropertyResult*>()) {
      const auto& encoding = result->inquiry->finding.encoding;
      if (encoding && encoding->liveness)
        std::ranges::copy(encoding->settings.cone->repeating,
                          std::back_inserter(settings.alsoRepeating));
    }
    const Finding fair = search(program_, front::Selection({{ViolationKind::Temporal}}), settings,
                                result_.statistics);
    if (fair.verdict == Verdict::Violated) return;
    result_.missesFairRun = settings.bound.has_value();
    if (settings.bound) return;
    for (PropertyResult* result : passed) {
      Finding& finding = result->inquiry->finding;
      result->verdict = finding.verdict = Verdict::Unknown;
      finding.reason = fair.verdict == Verdict::Proved
                           ? Reason{Cause::NoFairRun,
                                    "there is no fair run, so every temporal property would hold; "
                                    "weaken the fairness formulas and the assumptions, and see "
                                    "that runs do not end in errors"}
                           : Reason{fair.reason.cause,
                                    "no fair run breaks the property, but none was found at all: " +
                                        fair.reason.text};
      if (outranks(finding, result_.first->finding)) result_.first = result->inquiry;
    }
  }

  bool needsNoFairRun(const std::vector<PropertyResult*>& passed) const {
    return program_.fairness.empty() &&
           std::ranges::none_of(passed, [](const PropertyResult* result) {
             return front::refutationOf(*result->property.definition->term) ==
                    front::Refutation::ByLasso;
           });
  }

  bool knowsFairRun() const {
    size_t errorsRuledOut = 0;
    for (const PropertyResult& result : result_.properties) {
      const ViolationKind kind = result.property.kind;
      if (kind == ViolationKind::Temporal && result.inquiry) {
        const Finding& finding = result.inquiry->finding;
        if ((finding.hasFairRun && finding.verdict == Verdict::Proved) ||
            (finding.run && finding.run->loop))
          return true;
      }
      const bool error =
          kind >= ViolationKind::Undefined &&
          kind <= (program_.hasContracts ? ViolationKind::Contract : ViolationKind::Conflict);
      if (error && result.verdict == Verdict::Proved) ++errorsRuledOut;
    }
    const size_t errors =
        front::Selection::everything(program_).properties().size() - program_.invariants.size();
    return program_.fairness.empty() && program_.assumptions.empty() && errorsRuledOut == errors;
  }

  const front::Program& program_;
  SearchSettings settings_;
  Verification& result_;
};

}  // namespace

void checkFormulas(const front::Program& program, const SearchSettings& settings, bool all,
                   Verification& result) {
  FormulaVerifier(program, settings, result).run(all);
}

std::optional<size_t> refuteFormulasEarly(const front::Program& program,
                                          const SearchSettings& settings, Verification& result) {
  return FormulaVerifier(program, settings, result).refuteEarly();
}

}  // namespace casm::verify
