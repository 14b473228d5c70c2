#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "support/big_int.h"

namespace casm::front {

struct Definition;

enum class TypeKind : uint8_t {
  Error,    ///< Of a faulty term. It fits everywhere, so that one fault gives one message.
  Unknown,  ///< Of an `undef` that its context says nothing about.
  Void,
  Boolean,
  Integer,
  Binary,
  Decimal,
  Rational,
  String,
  Enumeration,
  Tuple,
  Record,
  List,
  Range,
  RuleRef,
  FuncRef,
  File,
  Port,
};

struct Bounds {
  BigInt low;
  BigInt high;
};

/// Types are interned, so equal types have equal addresses.
struct Type {
  TypeKind kind = TypeKind::Error;
  std::optional<Bounds> bounds{};  ///< Of a ranged Integer.
  size_t width = 0;                ///< Of a Binary.
  const Definition* enumeration = nullptr;
  /// Components; the element type; or for a reference the parameters and then the result.
  std::vector<const Type*> parts{};
  std::vector<std::string> fields{};

  bool containsBounds = false;  ///< Whether a value can be out of range.
  bool incomplete = false;      ///< Whether Unknown occurs in it.
  size_t size = 1;              ///< Nodes, when written out.

  bool is(TypeKind other) const { return kind == other; }
  bool isReference() const { return is(TypeKind::RuleRef) || is(TypeKind::FuncRef); }
  bool isProduct() const { return is(TypeKind::Tuple) || is(TypeKind::Record); }
  bool isCollection() const { return is(TypeKind::List) || is(TypeKind::Range); }
  /// The type of the `index`th component of a tuple, a record, a list or a range.
  const Type& part(size_t index) const { return *parts[isProduct() ? index : 0]; }
  /// The type in CASM syntax.
  std::string name(
      const std::function<std::string(const Definition&)>& nameOfEnumeration = {}) const;
};

class TypeTable {
 public:
  const Type* intern(Type type);
  const Type* basic(TypeKind kind) { return intern({.kind = kind}); }
  const Type* binary(size_t width) { return intern({.kind = TypeKind::Binary, .width = width}); }
  const Type* composite(TypeKind kind, std::vector<const Type*> parts) {
    return intern({.kind = kind, .parts = std::move(parts)});
  }

  /// The type that holds the values of both, or null if there is none.
  const Type* join(const Type* a, const Type* b);

 private:
  std::map<std::string, std::unique_ptr<Type>> types_;
};

}  // namespace casm::front
