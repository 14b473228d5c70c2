#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "front/program.h"
#include "front/source/diagnostics.h"

namespace casm::front {

/// What the command line or a witness adds to a specification, in CASM syntax.
struct ExtraTerms {
  std::vector<std::string> invariants;
  std::vector<std::string> assumptions;
  std::vector<std::string> goals;
  std::vector<std::string> definitions{};  ///< Each is NAME=TERM or NAME=TYPE.
  std::vector<std::string> formulas{};
  std::vector<std::string> fairness{};
  bool unfair = false;
  std::string refines{};               ///< The path of an abstract specification, or "".
  std::vector<std::string> mapping{};  ///< Each is ABSTRACT_NAME=CONCRETE_NAME.
  size_t refinementNumber = 1;         ///< Which `--refines` of the command line that is.
};

/// A checked, pure Integer term, such as the bound of a type.
struct ConstantTerm {
  const Term& term;
  uint32_t frameSize;
  std::vector<const Definition*> functions;  ///< The static ones that it needs, in file order.
};

/// The front end has no evaluator of its own. Throws InputError if the term has no value.
using ConstantEvaluator = std::function<BigInt(const Program&, const ConstantTerm&)>;

struct LoadRequest {
  std::string path;                   ///< A specification, a project file or a project's folder.
  std::optional<std::string> text{};  ///< For tests: the contents of the file at `path`.
  ExtraTerms extra{};
  std::optional<std::string> abstractText{};  ///< And for those of the file `extra.refines`.
};

struct Loaded {
  /// Always there, for its sources; only to be executed if there are no errors.
  std::unique_ptr<Program> program;
  Diagnostics diagnostics;
};

/// Reads and parses the main file and everything that it imports, without checking them.
Loaded parseProgram(const LoadRequest& request);

Loaded loadProgram(const LoadRequest& request, const ConstantEvaluator& evaluate);

}  // namespace casm::front
