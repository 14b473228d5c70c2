#include "differential/reports/survey.h"

#include <unordered_set>
#include <utility>
#include <vector>

#include "interp/machine.h"
#include "interp/odometer.h"

namespace casm::test {
namespace {

class Surveyor final : public interp::Observer {
 public:
  explicit Surveyor(const front::Program& program)
      : program_(program), odometer_(UINT64_MAX), machine_(program, none_, odometer_) {
    machine_.evaluator().observer = this;
  }

  Survey run(size_t depth) {
    odometer_.forEachOutcome([&] { return visit(machine_.start()); });
    for (size_t step = 1; step <= depth && !frontier_.empty(); ++step) {
      for (const Snapshot& state : std::exchange(frontier_, {})) {
        odometer_.forEachOutcome([&] {
          machine_.restore(state, step - 1);
          return visit(takeStep(step));
        });
      }
    }
    return std::move(survey_);
  }

  void fired(const front::Rule& rule) override { firing_.push_back(&rule); }
  void beganTerm(const front::Term& term) override { open_.push_back(&term); }
  void endedTerm(const interp::Value& value) override {
    const front::Term* term = open_.back();
    open_.pop_back();
    const front::Term* outer = open_.empty() ? nullptr : open_.back();
    if (value.isTrue() && outer != nullptr && outer->kind == front::TermKind::Operation &&
        outer->op == front::Operator::Implies && &(*outer)[0] == term)
      survey_.truePremises.insert(term);
  }

 private:
  using Snapshot = interp::Evaluator::Snapshot;
  struct Hash {
    size_t operator()(const Snapshot& state) const { return state.hash(); }
  };

  interp::Status takeStep(size_t step) {
    firing_.clear();
    const interp::Status status = machine_.move();
    for (const front::Rule* rule : firing_) survey_.fired.try_emplace(rule, step);
    survey_.fails |= status == interp::Status::Failed;
    if (status != interp::Status::Running) return status;
    survey_.updates = true;
    for (const interp::Update& update : machine_.updates()) {
      if (update.value != update.hidden.value_or(interp::Value()))
        survey_.effective.insert(firing_.begin(), firing_.end());
    }
    return machine_.arrive();
  }

  bool visit(interp::Status status) {
    constexpr size_t kMostSteps = 30'000;
    if (++steps_ > kMostSteps) throw interp::LimitExceeded{};
    if (status != interp::Status::Running) return true;
    for (const interp::Update& update : machine_.updates()) {
      if (update.value.defined()) survey_.defined.insert(update.cell->function);
    }
    if (const auto [state, added] = known_.insert(machine_.evaluator().snapshot()); added) {
      frontier_.push_back(*state);
      notePremises();
    }
    return true;
  }

  void notePremises() {
    interp::Evaluator& evaluator = machine_.evaluator();
    evaluator.traceTerms = true;
    for (const front::Definition* invariant : program_.invariants)
      evaluator.evaluateProperty(*invariant, true);
    evaluator.traceTerms = false;
    for (const front::Definition* formula : program_.formulas) {
      const front::Term& term = *formula->term;
      if (term.temporal == front::Temporal::LeadsTo &&
          evaluator.evaluateAlone(term[0], formula->frameSize).isTrue())
        survey_.truePremises.insert(&term[0]);
    }
  }

  const front::Program& program_;
  const front::Selection none_;
  interp::Odometer odometer_;
  interp::Machine machine_;
  Survey survey_;
  std::unordered_set<Snapshot, Hash> known_;
  std::vector<Snapshot> frontier_;
  std::vector<const front::Rule*> firing_;
  std::vector<const front::Term*> open_;
  size_t steps_ = 0;
};

}  // namespace

Survey surveyRuns(const front::Program& program, size_t depth) {
  return Surveyor(program).run(depth);
}

}  // namespace casm::test
