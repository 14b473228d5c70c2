#pragma once

#include <map>
#include <random>
#include <sstream>
#include <string>
#include <vector>

namespace casm::test {

/// Derives random sentences from the part of ABNF that docs/grammar.abnf uses.
class Abnf {
 public:
  explicit Abnf(const std::string& text);

  /// Tokens are separated by a space.
  std::string derive(const std::string& rule, std::mt19937& random);
  /// The rules that no sentence has used so far.
  std::vector<std::string> unused() const;

 private:
  struct Node {
    enum class Kind { Choice, Sequence, Repeat, Rule, Text, Range };
    Kind kind = Kind::Sequence;
    std::vector<Node> parts{};
    std::string text{};
    unsigned low = 0;
    unsigned high = 0;
  };

  Node choice();
  Node element(const std::string& word);
  std::string expand(const Node& node, int depth, bool inToken, std::mt19937& random);

  std::vector<std::string> words_;
  size_t next_ = 0;
  std::map<std::string, Node> rules_;
  std::map<std::string, size_t> uses_;
};

}  // namespace casm::test
