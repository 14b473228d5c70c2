#include "encode/execution/pure_calls.h"

#include <algorithm>
#include <utility>

#include "encode/execution/execution.h"
#include "encode/pure_deriveds.h"
#include "ir/function.h"

namespace casm::encode::execution {
namespace {

/// False if a part may be undef.
bool listNumbers(const Symbolic& value, const front::Type& type, std::vector<Term>& numbers) {
  if (value.defined != kTrue) return false;
  if (!type.isProduct()) numbers.push_back(value.payload);
  for (size_t i = 0; type.isProduct() && i < type.parts.size(); ++i) {
    if (!listNumbers(value.part(i), *type.parts[i], numbers)) return false;
  }
  return true;
}

void listTerms(const Symbolic& value, std::vector<Term>& terms) {
  terms.insert(terms.end(), {value.defined, value.payload});
  for (const Symbolic& part : value.parts) listTerms(part, terms);
}

}  // namespace

PureCalls::PureCalls(Execution& run) : run_(run), terms_(*run.system.terms) {}

std::optional<Symbolic> PureCalls::call(const Syntax& term, const Definition& callee,
                                        const std::vector<Symbolic>& arguments) {
  // While the initializers run, a table may not have its values yet.
  if (!run_.settings.keepsCalls || run_.initializing) return std::nullopt;
  // The entry is empty while the pattern is made, so a recursion is unfolded.
  const auto [entry, added] = patterns_.try_emplace(&callee);
  if (added && isWideAndPure(run_.program, callee)) entry->second = patternOf(term, callee);
  if (!entry->second) return std::nullopt;
  std::vector<Term> numbers;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!listNumbers(arguments[i], *callee.domain[i], numbers)) return std::nullopt;
  }
  return instantiate(*entry->second, entry->second->result, numbers);
}

std::optional<PureCalls::Pattern> PureCalls::patternOf(const Syntax& term,
                                                       const Definition& callee) {
  Pattern pattern;
  std::vector<Symbolic> arguments;
  for (const front::Type* type : callee.domain) {
    arguments.push_back(run_.state.arbitrary().make(*type, [&](const Interval& range) {
      return terms_.newVariable({"parameter", range, {}});
    }));
    if (!listNumbers(arguments.back(), *type, pattern.parameters)) return std::nullopt;
  }
  Path::Suspended path = run_.path.suspend();
  Effects outer = std::exchange(run_.journal.effects, {});
  pattern.result = run_.calls.call(term, callee, std::move(arguments));
  const Effects own = std::exchange(run_.journal.effects, std::move(outer));
  run_.path.resume(std::move(path));
  if (own.failed != kFalse || !own.cuts.empty() || !own.choices.empty()) return std::nullopt;

  std::vector<Term> roots;
  listTerms(pattern.result, roots);
  const auto isForeign = [&](Term part) {
    return terms_.node(part).isArray ||
           (terms_.is(part, ir::Op::Variable) && std::ranges::count(pattern.parameters, part) == 0);
  };
  if (std::ranges::any_of(ir::coneOf(terms_, roots), isForeign)) return std::nullopt;
  return pattern;
}

Symbolic PureCalls::instantiate(Pattern& pattern, const Symbolic& value,
                                const std::vector<Term>& numbers) {
  Symbolic result{instantiate(pattern, value.defined, numbers),
                  instantiate(pattern, value.payload, numbers)};
  for (const Symbolic& part : value.parts)
    result.parts.push_back(instantiate(pattern, part, numbers));
  return result;
}

/// A function has only the parameters that it reads, so that more of its calls are alike.
Term PureCalls::instantiate(Pattern& pattern, Term body, const std::vector<Term>& numbers) {
  if (terms_.isConstant(body)) return body;
  const std::unordered_set<Term> cone = ir::coneOf(terms_, {body});
  std::vector<Term> parameters;
  std::vector<Term> arguments;
  for (size_t i = 0; i < numbers.size(); ++i) {
    const Term parameter = pattern.parameters[i];
    if (!terms_.is(parameter, ir::Op::Variable) || !cone.contains(parameter)) continue;
    parameters.push_back(parameter);
    arguments.push_back(terms_.narrow(numbers[i], terms_.range(parameter)));
    if (parameter == body) return arguments.back();
  }
  std::shared_ptr<const ir::Function>& function = pattern.functions[body];
  if (!function) function = std::make_shared<const ir::Function>(terms_, parameters, body);
  return terms_.call(function, arguments);
}

}  // namespace casm::encode::execution
