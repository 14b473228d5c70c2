#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "support/text.h"
#include "witness/hex_words.h"
#include "witness/mismatch.h"
#include "witness/render/renderings.h"
#include "witness/render/wording.h"
#include "witness/unused.h"

namespace casm::witness {
namespace {

constexpr size_t kLinesPerStep = 40;
constexpr size_t kMostMoves = 12;
constexpr size_t kStepsAtEachEnd = 80;
constexpr size_t kLongestValue = 200;

class TextWriter {
 public:
  TextWriter(const front::Program& program, const Run& run, const Style& style)
      : program_(program), run_(run), style_(style), unused_(program, run) {}

  std::string steps() {
    for (size_t number = 0; number < run_.steps.size(); ++number) {
      if (number == kStepsAtEachEnd && run_.length() > 2 * kStepsAtEachEnd + 1) {
        number = run_.length() - kStepsAtEachEnd;
        text_ += style_.faint(fmt::format("... steps {} to {} are in the witness ...\n",
                                          kStepsAtEachEnd, number - 1));
        shownInputs_.clear();
      }
      step(number);
      if (number == run_.loop) {
        text_ +=
            style_.cyan(fmt::format("--- the loop starts here, in state {} ---", number)) + "\n";
        shownInputs_.clear();
      }
    }
    if (run_.loop)
      return text_ +
             style_.cyan(fmt::format("--- back in state {}{} ---", *run_.loop, whatDrifts())) +
             "\n" + whatIsLeftOut();
    lines_.clear();
    given("input", run_.steps.back().inputs);
    if (!lines_.empty() && run_.length() > 0) flush(fmt::format("state {}", run_.length()));
    return text_ + whatIsLeftOut();
  }

 private:
  std::string whatIsLeftOut() const {
    std::vector<std::string> parts;
    if (skippedAnInput_) parts.emplace_back("inputs that have not changed");
    if (const std::string unused = unused_.summary(); !unused.empty())
      parts.push_back(abbreviate(printable(unused), kLongestValue));
    return parts.empty() ? ""
                         : style_.faint("(only in the witness: " + join(parts, "; ") + ")") + "\n";
  }

  /// The functions that are not the same after a round of the loop.
  std::string whatDrifts() const {
    std::map<std::pair<const front::Definition*, std::vector<Value>>, std::pair<Value, Value>> ends;
    for (const Step& step : std::span(run_.steps).subspan(*run_.loop + 1)) {
      for (const Assignment& update : step.updates) {
        const auto entry = ends.try_emplace({update.function, update.arguments},
                                            update.other.value_or(update.value), update.value)
                               .first;
        entry->second.second = update.value;
      }
    }
    std::set<std::string> names;
    for (const auto& [location, values] : ends) {
      if (values.first != values.second)
        names.insert("'" + printable(location.first->fullName) + "'");
    }
    return names.empty() ? ""
                         : ", but for " + join({names.begin(), names.end()}) +
                               ", on which nothing that matters depends";
  }

  std::string show(const Value& value, const front::Type& type) const {
    std::string text = printable(withHexWords(interp::show(value, type, program_)));
    return text.size() > kLongestValue ? abbreviate(text, kLongestValue) : text;
  }
  std::string location(const Assignment& assignment) const {
    return printable(
        withHexWords(interp::showLocation(*assignment.function, assignment.arguments, program_)));
  }

  /// An input that falls beyond the lines of its step has not been shown.
  bool isNews(const Assignment& input) {
    std::optional<Value>& shown = shownInputs_[{input.function->id, input.arguments}];
    if (shown == input.value) return false;
    shown = lines_.size() + kMostMoves < kLinesPerStep ? std::optional(input.value) : std::nullopt;
    return true;
  }

  void given(std::string_view word, const std::vector<Assignment>& values) {
    for (const Assignment& value : values) {
      if (unused_.has(value)) continue;
      if (value.function->access == front::Access::In && !isNews(value)) {
        skippedAnInput_ = true;
        continue;
      }
      lines_.push_back(fmt::format("{} {} = {}", style_.cyan(word), location(value),
                                   show(value.value, *value.function->result)));
    }
  }

  void step(size_t number) {
    const Step& step = run_.steps[number];
    lines_.clear();
    if (number == 0) given("arbitrary", run_.symbolic);
    if (number > 0 || run_.length() == 0)
      given("input", run_.steps[number == 0 ? 0 : number - 1].inputs);
    for (const Choice& choice : step.choices) {
      // The heading has those of the agents, and the explanation the instance that counts.
      if (choice.variable->quantified || choice.actor.agent.defined()) continue;
      lines_.push_back(fmt::format("{} {} = {}", style_.cyan("choose"),
                                   printable(choice.variable->name),
                                   show(choice.value, *choice.variable->type)));
      if (choice.actor.property != nullptr)
        lines_.back() += style_.faint("  in " + printable(choice.actor.property->fullName));
    }
    for (const Assignment& update : step.updates) {
      const bool constant = update.function->access == front::Access::Static &&
                            step.choices.empty() && run_.imposed.empty();
      const bool obvious =
          number == 0 &&
          (constant || (update.function == program_.programFunction && program_.singleAgent));
      if (obvious || !update.changes()) continue;
      const front::Type& type = *update.function->result;
      lines_.push_back(fmt::format("{} {} {}", location(update),
                                   number == 0 ? "=" : ":=", show(update.value, type)));
      if (number > 0 && update.other)
        lines_.back() += style_.faint("  (was " + show(*update.other, type) + ")");
    }
    for (const Assignment& update : step.attempted)
      lines_.push_back(
          fmt::format("{} := {}", location(update), show(update.value, *update.function->result)) +
          style_.faint("  (not applied)"));
    for (size_t i = 0; number > 0 && i < step.abstract.size(); ++i) {
      const interp::Sight& sight = step.abstract[i];
      lines_.push_back(
          fmt::format("{} {} := {}", style_.cyan("abstract"),
                      printable(withHexWords(sight.name(*program_.refinement->abstract))),
                      show(sight.after, *sight.of->abstract->result)));
    }
    if (number == 0) {
      if (!lines_.empty())
        flush(run_.imposed.empty() ? "initial state" : "a state that may be unreachable");
      return;
    }
    if (run_.loop && std::ranges::none_of(step.updates, &Assignment::changes))
      lines_.push_back(style_.faint(step.agents.empty() ? "no agent is alive" : "nothing changes"));
    flush(heading(number));
  }

  /// If it would be too long, each agent gets a line instead.
  std::string heading(size_t number) {
    constexpr size_t kLongestHeading = 120;
    const std::vector<Move>& moves = run_.steps[number].moves;
    const std::string action = printable(withHexWords(describe(program_, moves)));
    if (moves.empty()) return fmt::format("step {}", number);
    if (moves.size() == 1 || action.size() <= kLongestHeading)
      return fmt::format("step {}{} {}", number, program_.singleAgent ? ":" : ",", action);
    for (size_t i = std::min(moves.size(), kMostMoves); i-- > 0;)
      lines_.insert(lines_.begin(), printable(withHexWords(describe(program_, moves[i]))));
    return fmt::format("step {}, {} agents", number, moves.size());
  }

  void flush(const std::string& heading) {
    text_ += style_.bold(heading) + "\n";
    for (size_t i = 0; i < std::min(lines_.size(), kLinesPerStep); ++i)
      text_ += "    " + lines_[i] + "\n";
    if (lines_.size() > kLinesPerStep)
      text_ += style_.faint(fmt::format("    ... and {} more\n", lines_.size() - kLinesPerStep));
  }

  const front::Program& program_;
  const Run& run_;
  const Style& style_;
  const Unused unused_;
  std::map<Unused::Location, std::optional<Value>> shownInputs_;
  bool skippedAnInput_ = false;
  std::vector<std::string> lines_;
  std::string text_;
};

}  // namespace

std::string violationToText(const front::Program& program, const Run& run, const Style& style) {
  const interp::Violation& violation = *run.violation;
  std::string text = fmt::format(
      "{}: {}\n{}", style.bold(printable(program.sources.position(violation.span).toString())),
      printable(messageOf(violation)), program.sources.excerpt(violation.span));
  if (violation.mismatch)
    text +=
        mismatchToText(*program.refinement->abstract, *violation.mismatch, violation.step, style);
  if (!run.reasons.empty()) text += style.bold("because") + "\n";
  for (const Reason& reason : reasonsOf(run)) {
    text += std::string(4 + 2 * reason.depth, ' ') + printable(reason.term);
    if (!reason.value.empty()) text += style.faint(" is ") + style.cyan(printable(reason.value));
    const std::string place =
        reason.writtenInStep ? " at " + program.sources.place(reason.writtenAt) : "";
    text += reason.origin.empty()
                ? "\n"
                : style.faint(printable("  (" + reason.origin + place + ")")) + "\n";
  }
  return text;
}

std::string toText(const front::Program& program, const Run& run, const Style& style) {
  return TextWriter(program, run, style).steps() +
         (run.violation ? "\n" + violationToText(program, run, style) : "");
}

}  // namespace casm::witness
