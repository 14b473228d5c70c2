#include "encode/execution/branches.h"

#include <algorithm>
#include <utility>

namespace casm::encode::execution {

Branches::Branches(Context& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

Term Branches::newInput(const std::string& name, const Interval& range) {
  if (range.isPoint()) return terms_.constant(range.low);
  ++inputsTaken_;
  // Wide inputs and those of the initial state are not shared: their bits map straight to a value.
  constexpr int64_t kLargestShared = 64;
  if (run_.initializing || range.size() > kLargestShared)
    return run_.system.newInput({name, range, {}});
  return take(choices_, name, range);
}

Term Branches::newInstance(const std::string& name, const Interval& range) {
  return take(instances_, name, range);
}

Term Branches::take(Pool& pool, const std::string& name, const Interval& range) {
  if (!run_.settings.takes(Shortcut::SharedInputs)) return run_.system.newInput({name, range, {}});
  std::vector<Term>& inputs = pool.inputs[{range.low, range.high}];
  size_t& used = pool.used[{range.low, range.high}];
  if (used == inputs.size()) inputs.push_back(run_.system.newInput({name, range, {}}));
  return inputs[used++];
}

std::vector<Term> Branches::firstOf(size_t count, const std::function<Term(size_t)>& condition,
                                    const std::function<void(size_t)>& branch) {
  const Path::Scope remaining(path_);
  std::vector<Term> conditions;
  InputUse most;
  for (size_t i = 0; i < count && (i == 0 || conditions.back() != kTrue); ++i) {
    const Term holds = conditions.emplace_back(path_.decide(condition(i)));
    if (holds == kFalse) continue;
    InputUse before = choices_.used;
    {
      const Path::Scope taken(path_, holds);
      branch(i);
    }
    for (const auto& [range, used] : std::exchange(choices_.used, std::move(before)))
      most[range] = std::max(most[range], used);
    if (holds != kTrue) path_.restrict(!holds);
  }
  for (const auto& [range, used] : most)
    choices_.used[range] = std::max(choices_.used[range], used);
  return conditions;
}

}  // namespace casm::encode::execution
