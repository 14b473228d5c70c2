#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "engine/integers/engines.h"
#include "engine/paths/engines.h"
#include "engine/portfolio/portfolio.h"
#include "verify/question.h"

/// Who works on a question, and for how much of the time. Nothing here reads a clock, and nothing
/// here can change a verdict.
namespace casm::verify {

/// What the policy needs to know of a track. The last three say who may go before the other tracks.
struct Outlook {
  bool isBounded = false;
  bool mayHurry = false;  ///< A proof that is being checked.
  bool mayEnd = false;    ///< A search on part of the cores, since no value seems to grow for ever.
  bool isDecisive = false;  ///< One on all, since its answer is likely to be the last word.
};

/// One way of attacking a question: the interpreter, or an encoding with its engines.
struct Track {
  enum Kind : uint8_t {
    OnlyRun,        ///< Interprets a specification until its first choice.
    Exploration,    ///< Tries every state in the interpreter.
    Narrow,         ///< Small guesses, each widened when a run outgrows it.
    Cells,          ///< The same, with a variable for each location of a moderate memory.
    Wide,           ///< Large guesses and memories, which suit induction and sparse accesses.
    Informed,       ///< The same, with the facts that hold over the integers.
    Opaque,         ///< The wide one, with the wide and pure deriveds as functions.
    Unbounded,      ///< No widths, for z3.
    SecondOpinion,  ///< The same, once the others have settled a finite part of the Integers.
  };
  static constexpr std::array kNames = {"only run", "exploration", "narrow",
                                        "cells",    "wide",        "informed",
                                        "opaque",   "unbounded",   "second opinion"};

  Kind kind;
  Allowance allowance{};
  std::vector<engine::Row> rows{};
  uint64_t transitions = UINT64_MAX;  ///< For the interpreter.
  size_t mostStates = SIZE_MAX;       ///< For an explicit search.
  Outlook outlook{};
};

/// What the tracks have learnt so far. The plan is made anew whenever it changes.
struct Features {
  struct OfEncoding {
    size_t terms = 0;
    bool guessesSizes = false;  ///< It has a width or a window that can be widened.
    size_t largestWindow = 0;
    std::optional<BigInt> largestMemory{};  ///< In locations.
    engine::ControlTraits control{};
    bool cutsIntegers = false;
    size_t widthsOutgrown = 0;
    bool seemsEndless = false;   ///< A value or a row of indices is not likely to stop growing.
    bool isExplosive = false;    ///< No width will do within the bound.
    bool ignoresLimits = false;  ///< It only looks for a violation within them.
  };

  bool needsQuantifier = false;  ///< One over all Integers, which no instance settles.
  bool sharesWideDeriveds = false;
  bool chooses = false;
  std::optional<size_t> bound{};  ///< That of the question, or less once there is a violation.
  bool hasViolation = false;
  bool isSettledInPart = false;  ///< For a finite part of the Integers.
  std::optional<engine::IntegerTraits> integers{};
  bool hasFacts = false;
  bool integersHaveGivenUp = false;
  std::array<OfEncoding, Track::kNames.size()> of{};
};

std::vector<Track> makePlan(const Question& question, const Features& features);

/// Answers a side question about an encoding that is at hand, with all engines on bits.
engine::Answer solveAside(const ir::TransitionSystem& system, std::optional<size_t> bound,
                          uint64_t effort, engine::Options options);

/// The policy: the time that an engine gets, now that it has got so far. `rivalDepth` is the frames
/// that the other engines have shown to be safe.
engine::Claim claimOf(const Outlook& outlook, const engine::Row& row,
                      const engine::Progress& progress, size_t rivalDepth);

/// The values of --engine, each with a summary.
std::vector<std::pair<std::string, std::string>> engineChoices();

}  // namespace casm::verify
