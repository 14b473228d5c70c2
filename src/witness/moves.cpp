#include "witness/moves.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/text.h"

namespace casm::witness {
namespace {

using front::Rule;
using front::RuleKind;
using front::Term;
using front::TermKind;
using interp::Value;

/// One more than is shown, to know that there are more.
constexpr size_t kMostRules = 4;
constexpr size_t kMostChoices = 9;

std::string equation(const front::Program& program, const front::Variable& variable,
                     const Value& value) {
  return variable.name + " = " + abbreviate(interp::show(value, *variable.type, program), 60);
}

std::string listOf(std::vector<std::string> parts, size_t most) {
  if (parts.size() >= most) {
    parts.resize(most);
    parts.back() = "...";
  }
  return join(parts);
}

}  // namespace

std::string describe(const front::Program& program, const Move& move) {
  std::string text = listOf(move.rules, kMostRules);
  if (!move.choices.empty()) text += " with " + listOf(move.choices, kMostChoices);
  if (program.singleAgent) return text;
  const std::string agent = interp::show(move.agent, program.agentType(), program);
  return fmt::format("agent {}: {}", abbreviate(agent, 60), text);
}

std::string describe(const front::Program& program, const std::vector<Move>& moves) {
  constexpr size_t kMostMoves = 20;
  std::vector<std::string> parts;
  for (size_t i = 0; i < std::min(moves.size(), kMostMoves); ++i)
    parts.push_back(describe(program, moves[i]));
  return join(parts, "; ") + (moves.size() > kMostMoves ? "; ..." : "");
}

MoveNamer::MoveNamer(const front::Program& program) : program_(program) {
  for (const front::Definition* definition : program.definitions) {
    if (definition->rule) noteLabels(*definition->rule, nullptr);
  }
}

void MoveNamer::noteLabels(const Rule& rule, const Label* around) {
  if (around != nullptr) labels_[&rule] = *around;
  for (const front::Variable& variable : rule.variables) ofRules_.insert(&variable);
  for (size_t i = 0; i < rule.rules.size(); ++i) {
    const bool labelled = rule.kind == RuleKind::Case && i + 1 < rule.terms.size();
    const Label own = labelled ? Label{rule.terms[0].get(), rule.terms[i + 1].get()} : Label{};
    noteLabels(*rule.rules[i], labelled ? &own : around);
  }
}

void MoveNamer::moves(const Value& agent, const front::Definition& rule) {
  finishMove();
  moves_.push_back({agent, {}, {}});
  calls_ = {{&rule, {}, depth_ = 0, nullptr}};
}

void MoveNamer::entered(const void* site, size_t /*iteration*/) {
  ++depth_;
  site_ = site;
}

void MoveNamer::bound(const front::Variable& /*variable*/, const Value& /*value*/) { ++depth_; }

void MoveNamer::left() {
  if (calls_.size() > 1 && calls_.back().depth == depth_) calls_.pop_back();
  --depth_;
}

void MoveNamer::called(const front::Definition& rule, std::span<const Value> arguments) {
  if (!calls_.empty())
    calls_.push_back(
        {&rule, {arguments.begin(), arguments.end()}, depth_, static_cast<const Term*>(site_)});
}

void MoveNamer::chose(const front::Variable& variable, const Value& value) {
  if (!calls_.empty()) choices_.emplace_back(&variable, value);
}

void MoveNamer::fired(const Rule& rule) {
  if (calls_.empty()) return;
  calls_.back().latest = &rule;
  if (fired_.insert(&rule).second) noteUses(rule);
  if (rule.kind == RuleKind::Update && !rule.terms[0]->target->local) noteAction();
}

void MoveNamer::noteUses(const Rule& rule) {
  const auto note = [this](const Term& term) {
    if (term.kind == TermKind::Variable) used_.insert(term.variable);
  };
  for (const front::TermPtr& term : rule.terms) front::forEachTerm(*term, note);
  for (const auto& local : rule.locals) front::forEachTerm(*local, note);
  // The label, or the rule that it calls, says what a choice of the branch has been.
  const auto label = labels_.find(&rule);
  if (label != labels_.end() && label->second.subject->kind == TermKind::Variable &&
      label->second.value->kind == TermKind::Enumerator)
    shown_.insert(label->second.subject->variable);
}

std::string MoveNamer::nameOf(const Call& call) const {
  std::vector<std::string> arguments;
  arguments.reserve(call.arguments.size());
  for (size_t i = 0; i < call.arguments.size(); ++i)
    arguments.push_back(equation(program_, call.rule->parameters[i], call.arguments[i]));
  std::string name = call.rule->fullName + (arguments.empty() ? "" : "( " + join(arguments) + " )");
  const auto label = labels_.find(call.latest);
  if (label == labels_.end()) return name;
  const auto [subject, value] = label->second;
  const auto textOf = [this](const Term& term) {
    return abbreviate(program_.sources.text(term.span), 40);
  };
  // A number says little without its subject.
  const std::string branch = value->kind == TermKind::Enumerator
                                 ? value->type->enumeration->enumerators[value->index]
                                 : textOf(*subject) + " = " + textOf(*value);
  return call.site == nullptr ? branch : name + " / " + branch;
}

void MoveNamer::noteAction() {
  std::vector<std::string>& rules = moves_.back().rules;
  if (rules.size() > kMostRules) return;
  const Call& call = calls_.back();
  std::string name = nameOf(call);
  if (std::ranges::find(rules, name) == rules.end()) rules.push_back(std::move(name));
  for (size_t i = 0; call.site != nullptr && i < call.site->operands.size(); ++i) {
    if ((*call.site)[i].kind == TermKind::Variable) shown_.insert((*call.site)[i].variable);
  }
}

void MoveNamer::finishMove() {
  if (calls_.empty()) return;
  Move& move = moves_.back();
  // If nothing is updated, only the choices tell what was tried.
  const bool idles = move.rules.empty();
  // The agent's own rule is named only for want of another.
  std::erase(move.rules, calls_[0].rule->fullName);
  for (const std::string& name : std::vector(move.rules)) {
    if (const size_t slash = name.rfind(" / "); slash != std::string::npos)
      std::erase(move.rules, name.substr(0, slash));
  }
  if (move.rules.empty()) move.rules.push_back(calls_[0].rule->fullName);
  for (const auto& [variable, value] : choices_) {
    const bool counts = idles || !ofRules_.contains(variable) ||
                        (used_.contains(variable) && !shown_.contains(variable));
    if (counts && move.choices.size() < kMostChoices)
      move.choices.push_back(equation(program_, *variable, value));
  }
  calls_.clear();
  choices_.clear();
  fired_.clear();
  used_.clear();
  shown_.clear();
}

std::vector<Move> MoveNamer::takeMoves(bool failed) {
  if (failed && !calls_.empty()) noteAction();
  finishMove();
  return std::exchange(moves_, {});
}

}  // namespace casm::witness
