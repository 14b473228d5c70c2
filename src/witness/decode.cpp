#include "witness/decode.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "ir/unroller.h"
#include "witness/script.h"
#include "witness/symbolic_values.h"

namespace casm::witness {
namespace {

using encode::Symbolic;
using front::Type;

class Decoder {
 public:
  Decoder(encode::Encoding& encoding, const ir::Trace& trace)
      : encoding_(encoding), program_(encoding.program), trace_(trace) {}

  Run run(const ir::TransitionSystem& system, const front::Selection& selection,
          std::optional<size_t> loop, std::vector<interp::Imposed> imposed) {
    ScriptOracle oracle(program_, script(system),
                        [this](size_t state, const front::Definition& function,
                               std::span<const Value> arguments, const interp::Universe& universe) {
                          return input(state, function, arguments, universe);
                        });
    std::optional<Loop> judged;
    if (loop) judged = {*loop, encoding_.settings.cone->repeating};
    return record(program_, selection, oracle, trace_.size() - 1, judged, std::move(imposed));
  }

  /// The locations of which the state says something.
  std::vector<interp::Imposed> locationsIn(const ir::Valuation& state) {
    ir::TermTable& terms = *encoding_.system.terms;
    ir::Rewriter valueOf(terms, constants_, [&](ir::Term variable) {
      return ir::constantFor(terms, variable, state, constants_);
    });
    const Evaluate evaluate = [&](ir::Term term) { return valueOf(term); };
    std::vector<interp::Imposed> locations;
    for (const front::Definition* function : program_.functions) {
      for (const encode::Access& access : accessesIn(state, *function)) {
        interp::Imposed location{function, {}, {}};
        bool exists = true;
        for (const Symbolic& argument : encode::argumentsOf(access.key, *function, program_)) {
          const Type& type = *function->domain[location.arguments.size()];
          exists =
              exists &&
              interp::Universe::ofType(type, program_)
                  .contains(location.arguments.emplace_back(toValue(argument, type, evaluate)));
          if (!exists) break;
        }
        if (!exists) continue;
        location.value =
            toValue(encoding_.state->read(*function, access), *function->result, evaluate);
        locations.push_back(std::move(location));
      }
    }
    return locations;
  }

 private:
  using Evaluate = std::function<ir::Term(ir::Term)>;

  std::vector<encode::Access> accessesIn(const ir::Valuation& state,
                                         const front::Definition& function) {
    ir::TermTable& terms = *encoding_.system.terms;
    std::set<std::vector<BigInt>> keys;
    for (const ir::Term array : encoding_.state->arrays(function)) {
      const auto values = state.arrays.find(array);
      if (values == state.arrays.end()) continue;
      for (const auto& [key, element] : values->second.elements) keys.insert(key);
    }
    for (const encode::StateModel::Cell& cell : encoding_.state->cells(function)) {
      const auto isKnown = [&](const ir::State& part) {
        return state.words.contains(part.current);
      };
      if (encoding_.layout[function].memory || std::ranges::none_of(cell.states, isKnown)) continue;
      std::vector<BigInt> key;
      for (const ir::Term part : cell.key) key.push_back(terms.value(part));
      keys.insert(std::move(key));
    }
    std::vector<encode::Access> accesses;
    for (const std::vector<BigInt>& key : keys) {
      encode::Access& access = accesses.emplace_back();
      for (const BigInt& part : key) {
        access.key.push_back(terms.constant(part));
        access.bounds.push_back({part, part});
      }
    }
    return accesses;
  }

  Run script(const ir::TransitionSystem& system) {
    Run run;
    run.steps.resize(trace_.size());
    ir::Unroller frames(system, constants_, ir::Unroller::Start::Initial, &trace_);
    const Evaluate evaluate = [&](ir::Term term) { return frames.at(term); };
    addChoices(encoding_.initialChoices, evaluate, run.steps[0]);
    for (;; frames.advance()) {
      addChoices(encoding_.stateChoices, evaluate, run.steps[frames.frame()]);
      if (frames.frame() == run.length()) return run;
      Step& next = run.steps[frames.frame() + 1];
      addChoices(encoding_.stepChoices, evaluate, next);
      if (!encoding_.mover.neverDefined())
        next.agents = {toValue(encoding_.mover, program_.agentType(), evaluate)};
    }
  }

  Value input(size_t state, const front::Definition& function, std::span<const Value> arguments,
              const interp::Universe& universe) {
    ir::TermTable& terms = *encoding_.system.terms;
    const Symbolic free =
        encoding_.state->arbitraryValue(function, accessTo(function, arguments, encoding_));
    if (!rewriter_)
      rewriter_.emplace(terms, constants_, [this, &terms](ir::Term variable) {
        return ir::constantFor(terms, variable, trace_[frame_], constants_);
      });
    if (std::exchange(frame_, state) != state) rewriter_->reset();
    Value value =
        toValue(free, *function.result, [&](ir::Term term) { return (*rewriter_)(term); });
    return universe.contains(value) ? value : universe.simplest();
  }

  void addChoices(const std::vector<encode::Choice>& choices, const Evaluate& evaluate,
                  Step& step) {
    for (const encode::Choice& choice : choices) {
      if (evaluate(choice.made) != ir::kTrue) continue;
      step.choices.push_back({choice.variable, actorOf(choice, encoding_, numbersOf(evaluate)),
                              toValue(choice.value, *choice.variable->type, evaluate)});
      if (choice.isPosition)
        step.choices.back().position = constants_.value(evaluate(choice.input)).toSize();
    }
  }

  TermValues numbersOf(const Evaluate& evaluate) const {
    return [&](ir::Term term) { return constants_.value(evaluate(term)); };
  }

  Value toValue(const Symbolic& value, const Type& type, const Evaluate& evaluate) {
    return witness::toValue(value, type, encoding_.layout.fractions(), numbersOf(evaluate));
  }

  encode::Encoding& encoding_;
  const front::Program& program_;
  const ir::Trace& trace_;
  ir::TermTable constants_;
  std::optional<ir::Rewriter> rewriter_;
  size_t frame_ = 0;
};

}  // namespace

Run decode(encode::Encoding& encoding, const ir::Trace& trace, std::optional<size_t> loop) {
  return Decoder(encoding, trace).run(encoding.system, encoding.settings.selection, loop, {});
}

Run decodeFor(const front::Selection& selection, encode::Encoding& encoding,
              const ir::Trace& trace) {
  return Decoder(encoding, trace).run(encoding.system, selection, {}, {});
}

Run decodeFrom(encode::Encoding& encoding, const ir::Valuation& state, const ir::Trace& trace) {
  ir::TransitionSystem system = encoding.system;
  for (ir::State& each : system.states) {
    if (state.words.contains(each.current) || state.arrays.contains(each.current))
      each.initial = ir::constantFor(*system.terms, each.current, state, *system.terms);
  }
  Decoder decoder(encoding, trace);
  return decoder.run(system, encoding.settings.selection, {}, decoder.locationsIn(state));
}

}  // namespace casm::witness
