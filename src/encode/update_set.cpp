#include "encode/update_set.h"

#include <numeric>

#include "support/scheduler.h"

namespace casm::encode {

namespace {

void mergeInto(Write& write, const Write& other, Term guard, Symbolic value) {
  CASM_DEBUG_ASSERT(write.key == other.key && write.bounds.size() == other.bounds.size());
  write.guard = guard;
  write.value = std::move(value);
  for (size_t i = 0; i < write.bounds.size(); ++i)
    write.bounds[i] = write.bounds[i].hull(other.bounds[i]);
}

}  // namespace

std::optional<size_t> Writes::position(const Key& key) const {
  if (writes_.size() >= kIndexedFrom) {
    const auto entry = index_.find(key);
    return entry == index_.end() ? std::nullopt : std::optional(entry->second);
  }
  for (size_t i = 0; i < writes_.size(); ++i) {
    if (writes_[i].key == key) return i;
  }
  return std::nullopt;
}

Write* Writes::find(const Key& key) {
  const std::optional<size_t> found = position(key);
  return found ? &writes_[*found] : nullptr;
}

void Writes::append(const TermTable& terms, Write write) {
  if (!isConstant(terms, write.key)) symbolic_.push_back(writes_.size());
  writes_.push_back(std::move(write));
  if (writes_.size() < kIndexedFrom) return;
  for (size_t i = index_.size(); i < writes_.size(); ++i) index_.emplace(writes_[i].key, i);
}

std::vector<size_t> Writes::aliases(const TermTable& terms, const Key& key) const {
  tick();
  if (!isConstant(terms, key)) {
    std::vector<size_t> everything(writes_.size());
    std::iota(everything.begin(), everything.end(), 0);
    return everything;
  }
  std::vector<size_t> result = symbolic_;
  if (const std::optional<size_t> same = position(key)) result.push_back(*same);
  return result;
}

BigInt volume(const std::vector<Interval>& bounds) {
  BigInt product = 1;
  for (const Interval& range : bounds) product = product * range.size();
  return product;
}

UpdateSet::UpdateSet(const TermTable& terms, Instance instance, Write write) {
  functions_[instance].append(terms, std::move(write));
}

const Writes* UpdateSet::writesTo(Instance instance) const {
  const auto entry = functions_.find(instance);
  return entry == functions_.end() ? nullptr : &entry->second;
}

Term UpdateSet::nonEmpty(TermTable& terms) const {
  Term any = kFalse;
  for (const auto& [instance, writes] : functions_) {
    for (const Write& write : writes.all()) any = terms.either(any, write.guard);
  }
  return any;
}

void UpdateSet::joinParallel(TermTable& terms, UpdateSet other, const OnOverlap& onOverlap) {
  functions_.merge(other.functions_);  // leaves the functions that both have
  for (auto& [instance, theirs] : other.functions_) {
    Writes& ours = functions_.at(instance);
    if (ours.writes_.size() < theirs.writes_.size()) std::swap(ours, theirs);
    for (const Write& write : theirs.writes_) {
      for (const size_t position : ours.aliases(terms, write.key)) {
        onOverlap(*instance.function, write, ours.writes_[position]);
      }
    }
    for (Write& write : theirs.writes_) {
      if (Write* same = ours.find(write.key)) {
        mergeInto(*same, write, terms.either(same->guard, write.guard),
                  select(terms, write.guard, write.value, same->value));
      } else {
        ours.append(terms, std::move(write));
      }
    }
  }
}

void UpdateSet::joinAlternative(TermTable& terms, Term condition, UpdateSet other) {
  if (functions_.size() < other.functions_.size()) {
    std::swap(functions_, other.functions_);
    condition = !condition;
  }
  functions_.merge(other.functions_);
  for (auto& [instance, theirs] : other.functions_) {
    Writes& ours = functions_.at(instance);
    const bool swapped = ours.writes_.size() < theirs.writes_.size();
    if (swapped) std::swap(ours, theirs);
    for (Write& write : theirs.writes_) {
      if (Write* same = ours.find(write.key)) {
        mergeInto(*same, write, terms.either(same->guard, write.guard),
                  select(terms, condition.negatedIf(swapped), write.value, same->value));
      } else {
        ours.append(terms, std::move(write));
      }
    }
  }
}

bool UpdateSet::joinSequential(TermTable& terms, const UpdateSet& later, const Decide& decide) {
  bool changed = false;
  for (const auto& [instance, theirs] : later.functions_) {
    Writes& ours = functions_[instance];
    for (const Write& write : theirs.writes_) {
      for (const size_t position : ours.aliases(terms, write.key)) {
        Write& earlier = ours.writes_[position];
        if (earlier.key == write.key) continue;
        const Term overridden =
            terms.both(decide(write.guard), equalKeys(terms, write.key, earlier.key));
        const Term guard = terms.both(earlier.guard, !overridden);
        changed = changed || guard != earlier.guard;
        earlier.guard = guard;
      }
    }
    for (const Write& write : theirs.writes_) {
      Write* same = ours.find(write.key);
      if (same == nullptr) {
        ours.append(terms, write);
        changed = true;
        continue;
      }
      const Term made = decide(write.guard);
      Symbolic value = select(terms, made, write.value, same->value);
      const Term guard = made == kTrue ? write.guard : terms.either(same->guard, write.guard);
      changed = changed || value != same->value || decide(guard) != decide(same->guard);
      mergeInto(*same, write, guard, std::move(value));
    }
  }
  return changed;
}

Symbolic readThrough(TermTable& terms, const std::vector<const UpdateSet*>& layers,
                     Instance instance, const Key& key, const UpdateSet::Decide& decide,
                     const std::function<Symbolic()>& underneath) {
  std::vector<std::pair<Term, const Symbolic*>> candidates;
  const auto certain = [&] { return !candidates.empty() && candidates.back().first == kTrue; };
  for (auto layer = layers.rbegin(); layer != layers.rend() && !certain(); ++layer) {
    const Writes* writes = (*layer)->writesTo(instance);
    if (writes == nullptr) continue;
    for (const size_t position : writes->aliases(terms, key)) {
      const Write& write = writes->all()[position];
      Term hit = equalKeys(terms, key, write.key);
      if (hit != kFalse) hit = terms.both(hit, decide(write.guard));
      if (hit != kFalse) candidates.emplace_back(hit, &write.value);
      if (certain()) break;
    }
  }
  Symbolic value = certain() ? Symbolic{} : underneath();
  for (auto candidate = candidates.rbegin(); candidate != candidates.rend(); ++candidate) {
    value = select(terms, candidate->first, *candidate->second, value);
  }
  return value;
}

Access accessOf(const TermTable& terms, Key key) {
  Access access{std::move(key), {}};
  for (const Term part : access.key) access.bounds.push_back(terms.range(part));
  return access;
}

}  // namespace casm::encode
