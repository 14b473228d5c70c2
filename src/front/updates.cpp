#include "front/updates.h"

namespace casm::front {

void forEachUpdate(const Program& program,
                   const std::function<void(const Term& location, const Term& value)>& visit) {
  for (const Definition* definition : program.definitions) {
    if (!definition->rule) continue;
    forEachRule(*definition->rule, [&](const Rule& rule) {
      if (rule.kind == RuleKind::Update) visit(*rule.terms[0], *rule.terms[1]);
    });
  }
}

}  // namespace casm::front
