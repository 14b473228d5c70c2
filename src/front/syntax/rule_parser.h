#pragma once

#include <functional>
#include <vector>

#include "front/syntax/term_parser.h"

namespace casm::front {

/// Whether the token can only be the start of a definition. Recovery stops there.
bool startsDefinition(const Token& token);

/// Parses rules, and function declarations, which `local` shares with `function`.
class RuleParser {
 public:
  /// Each takes its annotations from before the next token.
  struct Annotations {
    std::function<std::vector<TermPtr>()> loopInvariants;
    std::function<bool()> fair;
  };

  RuleParser(TokenCursor& cursor, Annotations annotations)
      : in_(cursor), terms_(cursor), annotations_(std::move(annotations)) {}

  RulePtr rule();
  /// From the name to the initializers.
  void function(Definition& definition);
  /// `{ (1) -> 2, ... }`
  std::vector<Initializer> initializers();

 private:
  void conditional(Rule& rule);
  void cases(Rule& rule);
  void refuseSecondLabel(const Term& subject, const Term& first);
  void local(Rule& rule);
  void binder(Rule& rule, RuleKind kind);
  void loop(Rule& rule);
  void block(Rule& rule, RuleKind kind, std::string_view closer);
  void updateOrCall(Rule& rule);
  /// Runs `parse` until `closer`. After an error it skips to the closer, so that the next block
  /// is parsed afresh.
  void repeatUntil(std::string_view closer, const std::function<void()>& parse);

  TokenCursor& in_;
  TermParser terms_;
  Annotations annotations_;
};

}  // namespace casm::front
