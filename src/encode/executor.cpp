#include "encode/executor.h"

#include <utility>

#include "encode/execution/execution.h"
#include "encode/execution/formulas.h"

namespace casm::encode {

using front::Definition;

Executor::Executor(const front::Program& program, const Settings& settings, Layout& layout,
                   StateModel& state, ir::TransitionSystem& system)
    : run_(new execution::Execution{{program, settings, layout, state, system}}) {}

Executor::~Executor() = default;

Step Executor::step(Term known) { return run_->agents.step(known); }
void Executor::readElsewhere(Elsewhere elsewhere) { run_->elsewhere = std::move(elsewhere); }

const std::set<std::string>& Executor::finiteParts() const { return run_->journal.finiteParts(); }
bool Executor::cutsIntegers() const { return run_->journal.cutsIntegers(); }

void Executor::initialize() {
  TermTable& terms = *run_->system.terms;
  UpdateSet initial;
  run_->initializing = true;
  run_->layers = {&initial};
  for (const Definition* function : run_->program.functions) {
    run_->frame = {std::vector<Symbolic>(function->frameSize)};
    UpdateSet updates;
    run_->rules.runInitializers(*function, updates);
    initial.joinSequential(terms, updates, run_->decide);
  }
  std::vector<Symbolic> defaults(run_->program.definitions.size());
  for (const Definition* function : run_->program.functions) {
    if (!function->arbitrary()) defaults[function->id] = run_->calls.defaultOf(*function);
  }
  run_->initializing = false;
  run_->layers.clear();
  run_->state.setInitialState(std::move(initial), std::move(defaults));
}

Symbolic Executor::evaluateProperty(const Definition& property) {
  run_->frame = {std::vector<Symbolic>(property.frameSize)};
  run_->self = {};
  run_->property = &property;
  run_->branches.beginProperty();
  Symbolic value = run_->evaluator.evaluate(*property.term);
  run_->property = nullptr;
  return value;
}

ir::Formula Executor::evaluateFormula(const Definition& formula, ir::Ltl& ltl) {
  run_->frame = {std::vector<Symbolic>(formula.frameSize)};
  run_->self = {};
  run_->property = &formula;
  const ir::Formula result = execution::encodeFormula(*run_, *formula.term, ltl);
  run_->property = nullptr;
  return result;
}

Look Executor::lookAt(const Definition& callee, const std::vector<Symbolic>& arguments,
                      Moment moment) {
  CASM_ASSERT(run_->path.guard() == kTrue && run_->layers.empty());
  Effects outer = std::exchange(run_->journal.effects, {});
  if (moment.updates != nullptr) run_->layers = {moment.updates};
  run_->initializing = moment.fromScratch;
  run_->looking = true;
  run_->self = {};
  Symbolic value = callee.kind == front::DefinitionKind::Function
                       ? run_->locations.read(callee, run_->locations.locate(callee, arguments))
                       : run_->calls.call(*callee.term, callee, arguments);

  run_->initializing = run_->looking = false;
  run_->layers.clear();
  return {std::move(value), std::exchange(run_->journal.effects, std::move(outer))};
}

Choice Executor::chooseFreely(const front::Variable& variable, const Definition& property) {
  run_->journal.noteArbitrary(&variable, variable.name, variable.span, *variable.type);

  return {&variable,
          {},
          &property,
          kTrue,
          run_->state.arbitrary().make(*variable.type, [&](const Interval& range) {
            return run_->system.newInput({variable.name, range, {}});
          })};
}

Influences Executor::takeInfluences(const UpdateSet& step) {
  run_->unknowns.noteWrites(run_->state.initializers());
  run_->unknowns.noteWrites(step);
  for (const Definition* function : run_->program.functions)
    run_->unknowns.influences.written[function].add(run_->state.defaultOf(*function));
  return std::move(run_->unknowns.influences);
}

Effects Executor::takeEffects() {
  CASM_ASSERT(run_->path.guard() == kTrue && run_->layers.empty() && run_->calls.depth() == 0);
  return std::exchange(run_->journal.effects, {});
}

Term Executor::changesState(const UpdateSet& updates) {
  TermTable& terms = *run_->system.terms;
  std::vector<Term> differences;
  for (const auto& [instance, writes] : updates.functions()) {
    const Definition& function = *instance.function;
    for (const Write& write : writes.all()) {
      const Path::Scope made(run_->path, write.guard);
      const Symbolic old = run_->locations.read(function, write);

      differences.push_back(
          terms.both(write.guard, !equal(terms, write.value, old, *function.result)));
    }
  }
  return terms.any(std::move(differences));
}

}  // namespace casm::encode
