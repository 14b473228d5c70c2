#include "encode/advice.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "front/callees.h"
#include "support/text.h"

namespace casm::encode {
namespace {

bool isAssumedAbout(const front::Program& program, const front::Definition& function) {
  return std::ranges::any_of(program.assumptions, [&](const front::Definition* assumption) {
    return front::findEvaluated(program, *assumption->term, [&](const front::Term& term) {
             return term.kind == front::TermKind::Read && term.target == &function;
           }) != nullptr;
  });
}

std::string rangeOf(const BigInt& low, const BigInt& high) {
  return fmt::format("[{}..{}]", low.toString(), high.toString());
}

/// "" if an assumption cannot visit the values of the type.
std::string universeOf(const front::Type& type) {
  if (type.bounds) return rangeOf(type.bounds->low, type.bounds->high);
  return type.is(front::TypeKind::Enumeration) || type.is(front::TypeKind::Boolean) ? type.name()
                                                                                    : "";
}

}  // namespace

Advice howToBound(const front::Program& program, const front::Definition& function,
                  const FunctionLayout& layout) {
  const Shape& written = layout.written;
  if (isAssumedAbout(program, function))
    return {
        "an assumption speaks of it already: make that one tighter, and let it bound each "
        "location"};
  constexpr const char* kGeneral = "bound what it is computed from with --assume";
  if (!written.range || !function.result->is(front::TypeKind::Integer)) return {kGeneral};
  std::string quantifiers;
  std::vector<std::string> arguments;
  for (const front::Type* type : function.domain) {
    std::string universe = universeOf(*type);
    if (universe.empty() && type->is(front::TypeKind::Integer) && !layout.memory &&
        layout.window.size() == function.domain.size())
      universe = rangeOf(layout.window[arguments.size()].low, layout.window[arguments.size()].high);
    if (universe.empty()) return {kGeneral};
    arguments.push_back(fmt::format("a{}", arguments.size() + 1));
    quantifiers += fmt::format("forall {} in {} holds ", arguments.back(), universe);
  }
  const std::string location =
      function.fullName + (arguments.empty() ? "" : "( " + join(arguments) + " )");
  // A comparison with `undef` is not true, and would rule the state out.
  const bool mayBeUndef = written.mayBeUndefined ||
                          (!function.term && (!arguments.empty() || function.initializers.empty()));
  BigInt most = 100;
  front::forEachTerm(function, [&](const front::Term& term) {
    if (term.kind == front::TermKind::Integer) most = std::max(most, term.number * 2);
  });
  // A bound that a run has passed already would cut off the very runs that were in question.
  const BigInt needed = std::max(written.range->high, -written.range->low);
  while (needed.isFinite() && most <= needed) most = most * 10;
  const std::string bounds =
      fmt::format("{}{} <= {}",
                  written.range->low < 0 ? "-" + most.toString() + " <= " + location + " and " : "",
                  location, most.toString());
  const std::string option = fmt::format("--assume '{}{}{}'", quantifiers,
                                         mayBeUndef ? location + " = undef or " : "", bounds);
  return {"bound it, as by " + option, option};
}

}  // namespace casm::encode
