#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "front/check/symbols.h"
#include "front/loader.h"

namespace casm::front {

/// Resolves the names and checks the types of a parsed program, and completes `program`.
void checkProgram(Program& program, Diagnostics& diagnostics, const ConstantEvaluator& evaluate);

/// A formula may not choose, and a quantifier around a temporal operator needs a constant universe.
void requireFormulasToBeDefinite(const Program& program, Diagnostics& diagnostics);
/// Of a formula that speaks of state 0 alone, and of a property that the fairness states itself.
void warnOfVacuousFormulas(const Program& program, Diagnostics& diagnostics);

/// Finds the quantifiers that one instance can settle. Only properties may have one over Integer.
void classifyQuantifiers(Program& program, Diagnostics& diagnostics);

/// Type checking is bidirectional: a term is checked with the type that its context expects, if
/// there is one. That is what gives `undef`, `[]` and a bare enumerator their types.
class Checker {
 public:
  Checker(Program& program, Diagnostics& diagnostics, const ConstantEvaluator& evaluate);
  void run();

 private:
  enum class Stage : uint8_t { Declared, ResolvingSignature, Signed, CheckingBody, Checked };

  /// What is in scope inside one definition.
  struct Context {
    Definition* owner = nullptr;
    std::vector<Variable*> variables{};
    std::vector<Definition*> locals{};
    std::map<std::string, int> choices{};
    std::set<const Variable*> rebound{};  ///< Untyped variables that were bound to another.
    uint32_t frameSize = 0;
    bool* ruleCallSeen = nullptr;  ///< Set only where a term may call a rule.
    bool inPostcondition = false;
    bool inFormula = false;
  };

  // definitions.cpp
  void declareAll();
  void declareAgents(Module& module, Definition& init);
  void enrol(Definition& definition, uint32_t module);
  void collect(uint32_t module, std::vector<bool>& visited);
  void resolveSignature(Definition& definition);
  void checkBody(Definition& definition);
  void checkFunction(Definition& function);
  void requirePure(const Term& term, std::string_view role);

  // types.cpp
  const Type* resolve(TypeSyntax& syntax);
  const Type* resolveComposite(TypeSyntax& syntax);
  const Type* resolveSized(TypeSyntax& syntax);
  const Type* findType(const Path& path, Span span);
  std::vector<const Definition*> prepareConstant(const Term& term);
  std::optional<BigInt> constant(Term& term);

  // terms.cpp
  const Type* check(Term& term, const Type* expected = nullptr);
  const Type* infer(Term& term, const Type* expected);
  void require(Term& term, const Type* type, std::string_view role);
  bool needsContext(const Term& term);
  const Type* checkAlike(const std::vector<Term*>& terms, const Type* expected,
                         std::string_view role, const char* hintForList = "");
  const Type* checkCollection(Term& term, const Type* expected);
  const Type* checkTuple(Term& term, const Type* expected);
  const Type* checkRecord(Term& term, const Type* expected);
  const Type* checkComponent(Term& term);
  const Type* checkScoped(Term& term, const Type* expected);

  // operators.cpp
  const Type* operandContext(const Term& operand, Operator op, const Type* expected);
  const Type* checkUnary(Term& term, const Type* expected);
  const Type* checkOperation(Term& term, Operator op, const Type* expected);
  const Type* checkCast(Term& term);
  const Type* checkBuiltin(Term& term, const Type* expected);
  const Type* checkSize(Term& term);
  const Type* checkWordBuiltin(Term& term, const Type* expected);

  // calls.cpp
  const Type* checkName(Term& term, const Type* expected);
  const Type* checkEnumerator(Term& term, const Type* expected);
  const Type* checkCall(Term& term, Definition& callee);
  const Type* checkMethod(Term& term, const Type* expected);
  const Type* checkIndirectCall(Term& term);
  const Type* checkReference(Term& term, const Type* expected);
  Definition* wrapBuiltin(const Term& reference, const Type& type);
  bool checkArity(const Term& term, size_t given, size_t wanted, const std::string& name);
  void checkArguments(std::vector<TermPtr>& arguments, size_t first,
                      const std::vector<const Type*>& types);
  void noteRuleCall(const Term& term);
  const Type* unknownName(const Term& term, const Type* expected);
  Definition* findDefinition(const Path& path);
  Variable* findVariable(const Path& path) const;

  // formulas.cpp
  void checkFormula(Term& formula);
  /// Null unless the name is that of a temporal operator or `old`.
  const Type* checkTemporalName(Term& term, const Type* expected);
  void checkNesting(Term& term, bool insideOld);

  // rules.cpp
  void check(Rule& rule);
  void checkUpdate(Rule& rule);
  void checkCallRule(Rule& rule);
  void checkLocal(Rule& rule);
  void checkCase(Rule& rule);
  void bindValues(std::vector<Variable>& variables, std::vector<TermPtr>& values);
  enum class Binder : uint8_t { Choice, Quantifier, Rule };
  void bindUniverse(std::vector<Variable>& variables, Term& universe, Binder binder);
  const Type* checkUniverse(Term& universe, const Type* element);
  bool checkDomain(Term& term);
  void declareVariable(Variable& variable);
  void requireFreshName(const std::string& name, Span span);
  void endScope(std::vector<Variable>& variables);

  const Type* fail(Span span, std::string message, std::string hint = "");

  Program& program_;
  TypeTable& types_;
  Diagnostics& diagnostics_;
  const ConstantEvaluator& evaluate_;
  Symbols symbols_;
  std::vector<Definition*> definitions_;
  std::vector<Stage> stages_;
  Context context_;
  const Term* updatedLocation_ = nullptr;
  std::map<std::pair<std::string, const Type*>, Definition*> builtinWrappers_;
  const Type* const error_;
  const Type* const unknown_;
  const Type* const void_;
  const Type* const boolean_;
  const Type* const integer_;
  const Type* const string_;
};

}  // namespace casm::front
