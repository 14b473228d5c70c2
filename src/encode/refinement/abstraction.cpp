#include "encode/refinement/abstraction.h"

#include <fmt/format.h>

#include <algorithm>

namespace casm::encode {
namespace {

using front::Counterpart;
using front::Definition;
using front::Type;

/// An arbitrary abstract Integer is any. On bits it gets a guessed width beyond the concrete one.
Settings settingsFor(const front::Refinement& refinement, const Settings& concrete,
                     const Layout& layout) {
  Settings settings{{}, concrete.guesses};
  settings.coverage = concrete.coverage;
  settings.keepsCalls = concrete.keepsCalls;
  Guesses& guesses = settings.guesses;
  guesses.pinnedBits.reset();
  guesses.arbitrariness = guesses.unbounded ? Arbitrariness::Whole : Arbitrariness::PastConstants;
  if (const std::optional<size_t> bits = bitsOfArbitraryIntegers(*refinement.abstract, guesses))
    guesses.pinnedBits = std::max(std::max(*bits, layout.arbitraryBits().value_or(0)) + 2,
                                  guesses.bits(&refinement));
  return settings;
}

Layout layoutFor(const front::Program& program, const Settings& settings, const Layout& concrete) {
  Layout layout(program, settings.guesses);
  layout.shareFractionsOf(concrete);
  return layout;
}

/// Whether an arbitrary value of the type can be this one.
Term isArbitraryValue(TermTable& terms, const Symbolic& value, const Type& type) {
  Term possible = value.defined;
  if (type.bounds)
    possible = terms.both(possible, terms.within(value.payload, toInterval(*type.bounds)));
  for (size_t i = 0; i < value.parts.size(); ++i) {
    possible =
        terms.both(possible, terms.either(!hasPart(terms, value, type, i),
                                          isArbitraryValue(terms, value.parts[i], type.part(i))));
  }
  return possible;
}

void flatten(const Symbolic& value, Key& key) {
  key.insert(key.end(), {value.defined, value.payload});
  for (const Symbolic& part : value.parts) flatten(part, key);
}

}  // namespace

std::pair<Symbolic, Term> convert(TermTable& terms, const Symbolic& value, const Type& from,
                                  const Type& to) {
  Symbolic converted = value;
  Term exists = kTrue;
  if (to.is(front::TypeKind::Enumeration) &&
      from.enumeration->enumerators != to.enumeration->enumerators) {
    converted.payload = kFalse;
    for (size_t i = 0; i < from.enumeration->enumerators.size(); ++i) {
      const Term is = terms.equal(value.payload, static_cast<int64_t>(i));
      const std::optional<size_t> position = front::sameEnumerator(i, from, to);
      if (position)
        converted.payload =
            terms.ite(is, terms.constant(static_cast<int64_t>(*position)), converted.payload);
      if (!position) exists = terms.both(exists, !is);
    }
  }
  for (size_t i = 0; i < value.parts.size(); ++i) {
    Term partExists;
    std::tie(converted.parts[i], partExists) =
        convert(terms, value.parts[i], from.part(i), to.part(i));
    exists = terms.both(exists, terms.either(!hasPart(terms, value, from, i), partExists));
  }
  return {std::move(converted), terms.either(!value.defined, exists)};
}

Abstraction::Abstraction(const front::Refinement& refinement, const Settings& settings,
                         const Layout& concreteLayout, const std::shared_ptr<TermTable>& terms,
                         Executor& concrete)
    : refinement_(refinement),
      program_(*refinement.abstract),
      concrete_(concrete),
      scratch_([&] {
        ir::TransitionSystem system;
        system.terms = terms;
        return system;
      }()),
      terms_(*terms),
      settings_(settingsFor(refinement, settings, concreteLayout)),
      layout_(layoutFor(program_, settings_, concreteLayout)),
      state_(program_, settings_, layout_, scratch_),

      executor_(program_, settings_, layout_, state_, scratch_) {
  executor_.readElsewhere([this](const Definition& function, const Access& access, Term guard) {
    return read(function, access, guard);
  });
}

void Abstraction::start(Moment initial) {
  after_ = initial;
  executor_.initialize();
  effects_ = executor_.takeEffects();
  // A [symbolic] location that an initializer has read is as fixed as one that it has set.
  const UpdateSet::Decide undecided = [](Term condition) { return condition; };
  for (const auto& [function, reads] : std::exchange(reads_, {})) {
    for (const Write& write : reads)
      updates_.joinSequential(terms_, {terms_, {function}, write}, undecided);
  }
  updates_.joinSequential(terms_, state_.initializers(), undecided);
}

void Abstraction::step(Moment before, Moment after) {
  starting_ = false;
  before_ = before;
  after_ = after;
  looks_.clear();
  scratch_.inputs.clear();
  updates_ = executor_.step(kTrue).updates;
  effects_ = executor_.takeEffects();
  for (const Definition* function : program_.functions) {
    if (state_.cells(*function).empty() && !layout_[*function].memory) continue;
    throw TooLarge{function->span, fmt::format("the value of '{}' cannot be worked out in advance",
                                               function->fullName)};
  }
}

std::vector<Symbolic> Abstraction::argumentsAt(const Definition& function, const Access& access) {
  Key key = access.key;
  for (size_t i = 0; i < key.size(); ++i) key[i] = terms_.narrow(key[i], access.bounds[i]);
  return argumentsOf(key, function, program_);
}

const Look& Abstraction::look(const Counterpart& counterpart,
                              const std::vector<Symbolic>& arguments, bool before) {
  Key key;
  for (const Symbolic& argument : arguments) flatten(argument, key);
  const auto [entry, added] = looks_.try_emplace({&counterpart, std::move(key), before});
  if (!added) return entry->second;
  const auto& [function, other] = std::pair(counterpart.abstract, counterpart.concrete);
  std::vector<Symbolic> own;
  for (size_t i = 0; i < arguments.size(); ++i)
    own.push_back(convert(terms_, arguments[i], *function->domain[i], *other->domain[i]).first);
  Look& seen = entry->second = concrete_.lookAt(*other, own, before ? before_ : after_);
  Term exists;
  std::tie(seen.value, exists) = convert(terms_, seen.value, *other->result, *function->result);
  seen.effects.failed = terms_.either(seen.effects.failed, !exists);
  return seen;
}

/// Two reads of one location agree.
Symbolic Abstraction::readArbitrary(const Definition& function, const Access& access, Term guard) {
  std::vector<Write>& reads = reads_[&function];
  const auto same = std::ranges::find(reads, access.key, &Write::key);
  if (same != reads.end()) {
    same->guard = terms_.either(same->guard, guard);
    for (size_t i = 0; i < access.bounds.size(); ++i)
      same->bounds[i] = same->bounds[i].hull(access.bounds[i]);
    return same->value;
  }
  Symbolic value = state_.arbitrary().make(*function.result, [&](const Interval& range) {
    return scratch_.newInput({function.fullName, range, {}});
  });
  for (auto earlier = reads.rbegin(); earlier != reads.rend(); ++earlier)
    value = select(terms_, equalKeys(terms_, earlier->key, access.key), earlier->value, value);
  reads.push_back({access, guard, value});
  return value;
}

std::optional<Look> Abstraction::read(const Definition& function, const Access& access,
                                      Term guard) {
  const Counterpart* counterpart = starting_ ? nullptr : refinement_.counterpartOf(function);
  if (counterpart != nullptr) return look(*counterpart, argumentsAt(function, access), true);
  if (function.arbitrary()) return Look{readArbitrary(function, access, guard), {}};
  return std::nullopt;
}

/// A step with n writes cannot change n + 1 locations. If a default is chosen too, n + 1 locations
/// with one value rule out any other, and as many again rule out that one.
size_t Abstraction::probesFor(const Counterpart& counterpart) const {
  if (scratch_.inputs.empty()) return 1;
  const Writes* writes = updates_.writesTo({counterpart.abstract});
  const size_t count = (writes == nullptr ? 0 : writes->all().size()) + 1;
  return starting_ && !isConstant(terms_, state_.defaultOf(*counterpart.abstract)) ? 2 * count
                                                                                   : count;
}

Term Abstraction::isUntouched(const Watched& location) {
  const Definition& function = *location.of->abstract;
  if (starting_ && function.symbolic)
    return isArbitraryValue(terms_, location.after, *function.result);
  return equal(terms_, starting_ ? state_.defaultOf(function) : location.before, location.after,
               *function.result);
}

Term Abstraction::isWritten(const Watched& location) {
  const Definition& function = *location.of->abstract;
  const Writes* writes = updates_.writesTo({&function});
  if (writes == nullptr || location.arguments.size() != function.domain.size()) return kFalse;
  const Key key = makeKey(terms_, location.arguments, function, program_);
  std::vector<Term> hits;
  for (const size_t position : writes->aliases(terms_, key)) {
    const Write& write = writes->all()[position];
    hits.push_back(terms_.both(write.guard, equalKeys(terms_, write.key, key)));
  }
  return terms_.any(std::move(hits));
}

std::vector<Limit> Abstraction::limitsOfChoices() const {
  if (executor_.finiteParts().empty()) return {};
  const size_t bits = executor_.cutsIntegers() ? *settings_.guesses.pinnedBits : 0;
  return {{bits > 0 ? Limit::Kind::Width : Limit::Kind::Unsupported,
           &refinement_,
           refinement_.property.span,
           "an abstract step may need more, but " + *executor_.finiteParts().begin(),
           "give it a finite type",
           bits,
           {},
           kTrue}};
}

Fit Abstraction::fit(const std::vector<Watched>& watched) {
  Fit fit{{}, kFalse, limitsOfChoices(), effects_.reached};
  std::vector<Term> conditions{!effects_.failed};
  const auto note = [&](const Effects& effects, Term guard) {
    for (const Limit& cut : effects.cuts) {
      Limit& limit = fit.limits.emplace_back(cut);
      conditions.push_back(!(limit.signal = terms_.both(guard, limit.signal)));
    }
  };
  note(effects_, kTrue);
  for (const auto& [instance, writes] : updates_.functions()) {
    const Definition& function = *instance.function;
    const Counterpart* counterpart = refinement_.counterpartOf(function);
    CASM_ASSERT(counterpart != nullptr || starting_);
    for (size_t i = 0; counterpart != nullptr && i < writes.all().size(); ++i) {
      const Write& write = writes.all()[i];
      const Look& seen = look(*counterpart, argumentsAt(function, write), false);
      note(seen.effects, write.guard);
      conditions.push_back(terms_.either(!write.guard, !seen.effects.failed));
      conditions.push_back(
          terms_.either(!write.guard, equal(terms_, seen.value, write.value, *function.result)));
    }
  }
  for (const Watched& location : watched) {
    const Term differs = terms_.both(location.present, !isUntouched(location));
    if (differs != kFalse) conditions.push_back(terms_.either(!differs, isWritten(location)));
  }
  fit.choices = scratch_.inputs;
  fit.holds = terms_.all(std::move(conditions));
  return fit;
}

}  // namespace casm::encode
