#pragma once

#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "engine/solvers/circuit/equalities.h"
#include "ir/function.h"

namespace casm::engine {

/// Calls as uninterpreted functions: each result is new leaves, and equal arguments give equal
/// results (Ackermann, 1954). A function's gates depend on the bits of its arguments alone, so they
/// meet those conditions, and whatever is refuted without them is refuted with them.
class Applications {
 public:
  using Value = Equalities::Value;
  struct Operand {
    Word bits;
    Value value;
  };
  /// Operations with one signature have the same gates, or read the same array.
  using Signature = std::vector<uint64_t>;

  explicit Applications(Aig& aig) : aig_(aig), equalities_(aig, conditions_) {}

  Equalities& equalities() { return equalities_; }
  Word apply(const ir::Function& function, std::vector<Operand> arguments);
  /// For an operation that has its gates: equal arguments give equal results there too.
  void note(const Signature& signature, std::vector<Value> arguments, Value result);
  /// The refinement step of CEGAR: ties each result that the model has wrong to the gates of its
  /// function, in which further calls stay uninterpreted. False if it has none wrong.
  bool refine(const std::function<bool(Lit)>& model);
  /// What has to hold, of all that has come since the last call.
  std::vector<Lit> takeConditions() { return std::exchange(conditions_, {}); }

 private:
  struct Instance {
    std::vector<Value> arguments;
    Value result;
  };
  struct Call {
    const ir::Function* function;
    std::vector<Operand> arguments;
    Word result;
    bool isTied = false;
  };

  static bool isRight(const Call& call, const std::function<bool(Lit)>& model);

  Aig& aig_;
  std::vector<Lit> conditions_;
  Equalities equalities_;
  std::vector<Call> calls_;
  std::map<Signature, std::vector<Instance>> instances_;
};

}  // namespace casm::engine
