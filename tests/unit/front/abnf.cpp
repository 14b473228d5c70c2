#include "unit/front/abnf.h"

#include <algorithm>
#include <cctype>

#include "front/syntax/lexer.h"

namespace casm::test {
namespace {

/// Past this depth, a derivation takes first alternatives and the fewest repetitions.
constexpr int kDeepest = 28;

std::vector<std::string> split(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream stream(line);
    for (std::string word; stream >> word && word[0] != ';';) {
      const size_t star = word.find('*');
      if (star < word.find('"')) {
        words.push_back(word.substr(0, star + 1));
        word.erase(0, star + 1);
      }
      words.push_back(word);
    }
  }
  return words;
}

std::string utf8(unsigned code) {
  const auto tail = [code](unsigned shift) {
    return static_cast<char>(0x80 | (code >> shift & 63));
  };
  if (code < 0x80) return {static_cast<char>(code)};
  if (code < 0x800) return {static_cast<char>(0xc0 | code >> 6), tail(0)};
  return {static_cast<char>(0xe0 | code >> 12), tail(6), tail(0)};
}

/// What the grammar's comments exclude: a keyword as a name, and a rule or label whose first token
/// would continue the term before it.
bool isRuledOut(const std::string& rule, const std::string& text) {
  const std::vector<std::string>& keywords = front::keywords();
  if (rule == "NAME") return text == "_" || std::count(keywords.begin(), keywords.end(), text) > 0;
  return (rule == "rule" || rule == "label") && text.find_first_of("(+-") == 0;
}

}  // namespace

Abnf::Abnf(const std::string& text) : words_(split(text)) {
  while (next_ < words_.size()) {
    const std::string name = words_[next_];
    next_ += 2;
    rules_[name] = choice();
  }
}

Abnf::Node Abnf::choice() {
  Node result{Node::Kind::Choice, {Node{}}};
  while (next_ < words_.size() && (next_ + 1 == words_.size() || words_[next_ + 1] != "=")) {
    const std::string word = words_[next_++];
    if (word == ")" || word == "]") break;
    if (word == "/") {
      result.parts.emplace_back();
    } else {
      result.parts.back().parts.push_back(element(word));
    }
  }
  return result;
}

Abnf::Node Abnf::element(const std::string& word) {
  if (word == "(") return choice();
  if (word == "[") return {Node::Kind::Repeat, {choice()}, "", 0, 1};
  if (word.back() == '*')
    return {Node::Kind::Repeat, {element(words_[next_++])}, "", word == "1*" ? 1U : 0U, 3};
  if (word.back() == '"') {
    const size_t begin = word.find('"') + 1;
    return {Node::Kind::Text, {}, word.substr(begin, word.size() - begin - 1)};
  }
  if (!word.starts_with("%x")) return {Node::Kind::Rule, {}, word};
  const auto number = [&](size_t at) {
    return static_cast<unsigned>(std::stoul(word.substr(at), nullptr, 16));
  };
  return {Node::Kind::Range, {}, "", number(2), number(word.find_last_of("x-") + 1)};
}

std::string Abnf::derive(const std::string& rule, std::mt19937& random) {
  return expand({Node::Kind::Rule, {}, rule}, 0, false, random);
}

std::string Abnf::expand(const Node& node, int depth, bool inToken, std::mt19937& random) {
  const bool free = inToken || depth < kDeepest;
  std::string text;
  switch (node.kind) {
    case Node::Kind::Choice:
      return expand(node.parts[free ? random() % node.parts.size() : 0], depth, inToken, random);
    case Node::Kind::Sequence:
      for (const Node& part : node.parts) text += expand(part, depth, inToken, random);
      return text;
    case Node::Kind::Repeat:
      for (unsigned i = 0; i < node.low || (free && i < node.high && random() % 6 == 0); ++i)
        text += expand(node.parts[0], depth, inToken, random);
      return text;
    case Node::Kind::Text: return inToken ? node.text : node.text + " ";
    case Node::Kind::Range: return utf8(node.low + random() % (node.high - node.low + 1));
    case Node::Kind::Rule: break;
  }
  ++uses_[node.text];
  const bool token = std::isupper(node.text[0]) != 0;
  do {
    text = expand(rules_.at(node.text), depth + 1, token, random);
  } while (isRuledOut(node.text, text));
  return token && !inToken ? text + " " : text;
}

std::vector<std::string> Abnf::unused() const {
  std::vector<std::string> names;
  for (const auto& [name, node] : rules_) {
    if (!uses_.contains(name)) names.push_back(name);
  }
  return names;
}

}  // namespace casm::test
