#include "encode/pure_deriveds.h"

#include <algorithm>
#include <map>

#include "front/footprint.h"
#include "front/refinement.h"

namespace casm::encode {
namespace {

using front::Definition;

/// Nothing unless the type is made of finite numbers.
std::optional<size_t> bitsOf(const front::Type& type) {
  if (const std::optional<front::Bounds> bounds = front::ordinalBounds(type))
    return (bounds->high - bounds->low).bitLength();
  if (!type.isProduct()) return std::nullopt;
  size_t sum = 0;
  for (const front::Type* part : type.parts) {
    const std::optional<size_t> bits = bitsOf(*part);
    if (!bits) return std::nullopt;
    sum += *bits;
  }
  return sum;
}

/// For each wide and pure derived: the calls of it that stand outside all such.
std::map<const Definition*, size_t> outermostCalls(const front::Program& program) {
  std::map<const Definition*, size_t> calls;
  for (const Definition* definition : program.definitions) {
    if (isWideAndPure(program, *definition)) calls[definition] = 0;
  }
  for (const Definition* definition : program.definitions) {
    if (calls.empty() || calls.contains(definition)) continue;
    front::forEachTerm(*definition, [&](const front::Term& term) {
      if (term.kind == front::TermKind::DerivedCall && calls.contains(term.target))
        ++calls[term.target];
    });
  }
  return calls;
}

}  // namespace

bool isWideAndPure(const front::Program& program, const Definition& definition) {
  constexpr size_t kLeastBits = 8;
  // A field of an instruction has fewer terms, and costs no gate.
  constexpr size_t kLeastTerms = 12;
  if (definition.kind != front::DefinitionKind::Derived) return false;
  size_t bits = 0;
  for (const front::Type* type : definition.domain) {
    if (!bitsOf(*type)) return false;
    bits += *bitsOf(*type);
  }
  if (bits < kLeastBits) return false;
  const front::Footprint footprint = front::footprintOf(program, definition);
  const auto isTable = [](const Definition* function) {
    return function->access == front::Access::Static && !function->arbitrary();
  };
  const auto isImpure = [](const front::Term* term) {
    return term->kind == front::TermKind::Choose || term->kind == front::TermKind::Self;
  };
  return footprint.terms.size() >= kLeastTerms && std::ranges::all_of(footprint.touched, isTable) &&
         std::ranges::none_of(footprint.terms, isImpure);
}

bool sharesWideDeriveds(const front::Program& program) {
  const auto isCalled = [](const front::Program& level, size_t least) {
    return std::ranges::any_of(outermostCalls(level),
                               [&](const auto& entry) { return entry.second >= least; });
  };
  return program.refinement ? isCalled(program, 1) && isCalled(*program.refinement->abstract, 1)
                            : isCalled(program, 2);
}

}  // namespace casm::encode
