#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "ir/terms.h"

namespace casm::engine {

/// Writes integer terms as fixed-width bit-vector operations, which SMT-LIB and BTOR2 spell
/// differently but mean alike. A Boolean is a vector of one bit. Each value is known by a string.
class Lowering {
 public:
  explicit Lowering(const ir::TermTable& terms) : terms_(terms) {}
  Lowering(const Lowering&) = delete;
  Lowering& operator=(const Lowering&) = delete;
  virtual ~Lowering() = default;

  /// Writes whatever the term needs that is not written yet.
  std::string lower(ir::Term term);
  std::string lowerTo(ir::Term term, size_t width) {
    return resize(lower(term), terms_.range(term), width);
  }
  bool knows(ir::Term term) const { return names_.contains(term.plain()); }
  /// The condition that a value of the range's width lies in the range; "" if it always does.
  std::string within(const std::string& value, const ir::Interval& range);

 protected:
  /// The names are those of BTOR2.
  virtual std::string operation(std::string_view name, size_t width,
                                const std::vector<std::string>& operands) = 0;
  virtual std::string constant(const BigInt& value, size_t width) = 0;
  virtual std::string extend(const std::string& value, size_t from, size_t to, bool isSigned) = 0;
  virtual std::string lowBits(const std::string& value, size_t width) = 0;
  virtual std::string variable(ir::Term term) = 0;
  /// A term that is an array, other than a variable, or a read of one. Its operands are known.
  virtual std::string arrayOperation(ir::Term term) = 0;
  /// A call as an uninterpreted function. Its arguments are known.
  virtual std::string call(ir::Term /*term*/) { throw InternalError("this format has no calls"); }
  /// A chance to give the value of a term a name.
  virtual std::string define(ir::Term /*term*/, std::string value) { return value; }

  std::string resize(const std::string& value, const ir::Interval& range, size_t width);
  static std::string binaryDigits(const BigInt& value, size_t width);

  const ir::TermTable& terms_;

 private:
  std::string compute(ir::Term term);

  std::unordered_map<ir::Term, std::string> names_;
};

}  // namespace casm::engine
