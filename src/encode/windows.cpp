// Functions over Integers, with cells only for the arguments that are guessed to be in use.
//
// Until a step writes outside the window, every location there holds the constant `defined` value,
// and that is what a read gives. The first such write raises a limit signal.
#include <algorithm>

#include "encode/state_model.h"

namespace casm::encode {
namespace {

using front::Definition;

bool covers(const Window& window, const Access& access) {
  for (size_t i = 0; i < window.size(); ++i) {
    if (window[i] && !window[i]->contains(access.bounds[i])) return false;
  }
  return true;
}

}  // namespace

void StateModel::adoptWindow(const Definition& function) {
  const auto guess = settings_.guesses.windows.find(&function);
  Storage& storage = storage_[function.id];
  if (guess == settings_.guesses.windows.end() || function.arbitrary() || storage.constant ||
      &function == program_.programFunction || !isConstant(terms_, defaults_[function.id]))
    return;
  const Writes* initial = initializers_.writesTo({&function});
  if (initial != nullptr &&
      !std::all_of(initial->all().begin(), initial->all().end(),
                   [&](const Write& write) { return covers(guess->second, write); }))
    return;
  storage.guessed = &guess->second;
  storage.windowed = layout_[function].windowed;
}

std::optional<std::vector<Interval>> StateModel::clip(const Definition& function,
                                                      const Access& access) {
  const Storage& storage = storage_[function.id];
  if (storage.guessed == nullptr) return access.bounds;
  CASM_ASSERT(storage.guessed->size() == access.bounds.size());
  std::vector<Interval> inside;
  for (size_t i = 0; i < access.bounds.size(); ++i) {
    const std::optional<Interval> common =
        access.bounds[i].meet((*storage.guessed)[i].value_or(access.bounds[i]));
    if (!common) return storage.windowed ? std::nullopt : std::optional(access.bounds);
    inside.push_back(*common);
  }
  // A guess may cost a restart, so it has to save something.
  const BigInt whole = volume(access.bounds);
  if (whole <= volume(inside) * 2 && whole <= static_cast<int64_t>(settings_.mostCells) &&
      !storage.windowed)
    return access.bounds;
  layout_.noteWindowed(function);
  return inside;
}

Term StateModel::outsideWindow(const Definition& function, const Access& access) {
  const Storage& storage = storage_[function.id];
  Term outside = kFalse;
  for (size_t i = 0; storage.windowed && i < access.key.size(); ++i) {
    const std::optional<Interval>& range = (*storage.guessed)[i];
    if (range && !range->contains(access.bounds[i]))
      outside = terms_.either(outside, !terms_.within(access.key[i], *range));
  }
  return outside;
}

}  // namespace casm::encode
