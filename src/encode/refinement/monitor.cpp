#include "encode/refinement/monitor.h"

#include <fmt/format.h>

#include "ir/elimination.h"

namespace casm::encode {
namespace {

using front::Counterpart;
using front::Type;

Term isInRange(TermTable& terms, const Symbolic& value, const Type& type) {
  Term inside = type.bounds ? terms.within(value.payload, toInterval(*type.bounds)) : kTrue;
  for (size_t i = 0; i < value.parts.size(); ++i)
    inside = terms.both(inside, terms.either(!hasPart(terms, value, type, i),
                                             isInRange(terms, value.parts[i], type.part(i))));
  return terms.either(!value.defined, inside);
}

}  // namespace

RefinementMonitor::RefinementMonitor(Encoding& encoding, Executor& concrete)
    : encoding_(encoding),
      refinement_(*encoding.program.refinement),
      terms_(*encoding.system.terms),
      concrete_(concrete),
      abstraction_(refinement_, encoding.settings, encoding.layout, encoding.system.terms,
                   concrete) {}

void RefinementMonitor::noteStart(Effects& effects) {
  const UpdateSet& initializers = encoding_.state->initializers();
  if (const front::Definition* input = refinement_.input) {
    effects.cuts.push_back(
        {Limit::Kind::Unsupported,
         input,
         input->span,
         fmt::format("a mapping that reads the input '{}' cannot be encoded", input->fullName),
         "store the input in a function, and map that",
         0,
         {},
         kTrue});
  }
  abstraction_.start({&initializers, true});
  signal_.start = watch(initializers, true, effects);
}

void RefinementMonitor::noteStep(const UpdateSet& updates, Effects& effects) {
  abstraction_.step({}, {&updates});
  signal_.step = watch(updates, false, effects);
}

/// Their values are yet to be filled in.
std::vector<Watched> RefinementMonitor::locationsOf(const Counterpart& counterpart,
                                                    const UpdateSet& updates, bool initial,
                                                    Effects& effects) {
  const front::Definition& function = *counterpart.abstract;
  std::vector<Watched> locations;
  const Counterpart::Watch watch = initial ? counterpart.initially : counterpart.inStep;
  // A solver that compares words has to go through all its cases anew for each location. Without
  // abstract choices, one that is arbitrary does for all. The interpreter still looks at each.
  if (watch == Counterpart::Watch::Everywhere && encoding_.settings.keepsCalls &&
      !abstraction_.chooses()) {
    Watched& any = locations.emplace_back(Watched{&counterpart, kTrue, {}, {}, {}});
    for (const front::Variable& argument : counterpart.probe)
      any.arguments.push_back(concrete_.chooseFreely(argument, refinement_.property).value);
    return locations;
  }
  switch (watch) {
    case Counterpart::Watch::Everywhere:
      locations.push_back({&counterpart, kTrue, {}, {}, {}});
      for (const Type* type : function.domain) {
        const std::vector<Symbolic> values = valuesOf(terms_, *type);
        for (const Watched& shorter : std::exchange(locations, {})) {
          for (const Symbolic& value : values)
            locations.emplace_back(shorter).arguments.push_back(value);
        }
      }
      break;
    case Counterpart::Watch::AtProbes:
      for (size_t count = abstraction_.probesFor(counterpart); count > 0; --count) {
        Watched& probe = locations.emplace_back(Watched{&counterpart, kTrue, {}, {}, {}});
        for (const front::Variable& argument : counterpart.probe)
          probe.arguments.push_back(
              effects.choices.emplace_back(concrete_.chooseFreely(argument, refinement_.property))
                  .value);
      }
      break;
    case Counterpart::Watch::AtUpdates:
      const Writes* writes = updates.writesTo({counterpart.concrete});
      for (const Write& write : writes != nullptr ? writes->all() : std::vector<Write>()) {
        Watched& written = locations.emplace_back(Watched{&counterpart, write.guard, {}, {}, {}});
        Key key = write.key;
        for (size_t i = 0; i < key.size(); ++i) key[i] = terms_.narrow(key[i], write.bounds[i]);
        for (const Symbolic& own : argumentsOf(key, *counterpart.concrete, encoding_.program)) {
          const Type& type = *function.domain[written.arguments.size()];
          const auto [argument, exists] =
              convert(terms_, own, *counterpart.concrete->domain[written.arguments.size()], type);
          written.present =
              terms_.all({written.present, exists, isInRange(terms_, argument, type)});
          written.arguments.push_back(argument);
        }
      }
      if (initial) locations.push_back({&counterpart, kTrue, {}, {}, {}});
  }
  return locations;
}

RefinementSignal::Side RefinementMonitor::watch(const UpdateSet& updates, bool initial,
                                                Effects& effects) {
  std::vector<Watched> watched;
  std::vector<Term> failures;
  std::vector<Term> changes;
  const auto valueAt = [&](const Watched& location, bool before) {
    const Look& seen = abstraction_.look(*location.of, location.arguments, before);
    for (Limit cut : seen.effects.cuts) {
      cut.signal = terms_.all({cut.signal, location.present, !effects.failed});
      effects.cuts.push_back(std::move(cut));
    }
    failures.push_back(terms_.both(location.present, seen.effects.failed));
    return seen.value;
  };
  for (const Counterpart& counterpart : refinement_.counterparts) {
    const Type& type = *counterpart.abstract->result;
    for (Watched& location : locationsOf(counterpart, updates, initial, effects)) {
      if (location.arguments.size() != counterpart.abstract->domain.size()) {
        auto [value, exists] = convert(terms_, encoding_.state->defaultOf(*counterpart.concrete),
                                       *counterpart.concrete->result, type);
        location.after = std::move(value);
        failures.push_back(!exists);
      } else {
        if (!initial) location.before = valueAt(location, true);
        location.after = valueAt(location, false);
      }
      changes.push_back(
          terms_.both(location.present, !equal(terms_, location.before, location.after, type)));
      watched.push_back(std::move(location));
    }
  }
  Fit fit = abstraction_.fit(watched);

  const Term demands = initial ? kTrue : terms_.any(std::move(changes));
  // Coverage asks whether some run and some abstract step do a thing, so the choices are inputs.
  for (const auto& [site, reached] : fit.reached)
    effects.reached[site] = terms_.all({reached, fit.holds, demands, !effects.failed});
  if (encoding_.settings.coverage)
    encoding_.system.inputs.insert(encoding_.system.inputs.end(), fit.choices.begin(),
                                   fit.choices.end());
  return {terms_.any(std::move(failures)), demands, std::move(fit), kFalse};
}

RefinementSignal RefinementMonitor::finish() {
  if (!encoding_.settings.selection.has(refinement_.property)) {
    signal_.start.met = kTrue;  // and no step may change anything
    return std::move(signal_);
  }
  for (RefinementSignal::Side* side : {&signal_.start, &signal_.step}) {
    ir::Eliminator eliminator(terms_, side->fit.choices);
    side->met = eliminator.some(side->fit.holds);
    signal_.isExact = signal_.isExact &&
                      (side->met == kTrue || (eliminator.isExact() && side->fit.limits.empty()));
  }
  return std::move(signal_);
}

}  // namespace casm::encode
