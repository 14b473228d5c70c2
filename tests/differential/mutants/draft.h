#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "differential/dice.h"
#include "front/program.h"

namespace casm::test {

struct Edit {
  front::Span span;
  std::string text;
};

/// A well-formed specification whose main file can be edited at the places of its tree.
class Draft {
 public:
  /// Nothing if the text has errors or no agent. The path is where its imports are looked for.
  static std::optional<Draft> of(const std::string& path, const std::string& text);

  const front::Program& program() const { return *program_; }
  const std::string& text() const { return program_->sources.files()[0].text; }
  std::string textOf(front::Span span) const { return std::string(program_->sources.text(span)); }

  /// These are all in the main file.
  const std::vector<const front::Definition*>& definitions() const { return definitions_; }
  const std::vector<const front::Rule*>& rules() const { return rules_; }
  /// Without the locations of updates, and without what is not a value, such as a type.
  const std::vector<const front::Term*>& terms() const { return terms_; }
  /// The rules that only agents run, so once in each of their steps.
  std::vector<const front::Definition*> agentRules() const;

  /// The edits must not overlap. The `definitions` are added at the end.
  std::optional<Draft> edited(std::vector<Edit> edits, const std::string& definitions = "") const;

 private:
  Draft(std::string path, std::shared_ptr<const front::Program> program);

  std::string path_;
  std::shared_ptr<const front::Program> program_;
  std::vector<const front::Definition*> definitions_;
  std::vector<const front::Rule*> rules_;
  std::vector<const front::Term*> terms_;
};

/// One of the items that fit, or null.
template <typename Item, typename Fits>
const Item* drawIf(std::vector<const Item*> items, Dice& dice, const Fits& fits) {
  std::erase_if(items, [&](const Item* item) { return !fits(*item); });
  return items.empty() ? nullptr : dice.among(items);
}

/// Whether a comment before the rule belongs to it, which its span leaves out.
inline bool isAnnotated(const front::Rule& rule) {
  return rule.fair || !rule.loopInvariants.empty();
}

}  // namespace casm::test
