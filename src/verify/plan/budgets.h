#pragma once

#include <cstddef>
#include <cstdint>

/// The tuning numbers that are not part of a row. Work is counted in units of about a microsecond.
namespace casm::verify::budget {

constexpr uint64_t kSecond = 1'000'000;

/// Work for what comes after the verdict, and must not hold that back.
constexpr uint64_t kCutRuns = kSecond / 5;
constexpr uint64_t kPremise = kSecond * 3 / 10;
constexpr uint64_t kNeverMoves = kSecond / 1000;
/// Work for the least steps of an audit, in case they are very long.
constexpr uint64_t kLeastAudit = kSecond / 4;
/// Of the time of the search: few enough not to be felt.
constexpr double kShareOfAudit = 0.02;
constexpr double kShareOfShrinking = 0.05;
/// Seconds, which are enough to shrink a short run.
constexpr double kLeastShrinking = 0.01;
/// Seconds. More work has seldom helped z3.
constexpr double kMostForZ3 = 120;

/// Steps. Most faults of liveness show in a lasso that short.
constexpr size_t kGlanceDepth = 20;
/// Steps. A lasso that undercuts a longer violation is as hard to rule out as the formula to prove.
constexpr size_t kDeepestToUndercut = 30;
/// Bits. Up to here a widening is so cheap that it need not wait for a shortest run.
constexpr size_t kCheapToWiden = 16;
/// It still waits until one in so many frames of that run is safe: a shorter run may be in the way.
constexpr size_t kFarthestWidening = 5;
/// Locations, for the track with cells. Beyond that, the selections cost more than they gain.
constexpr size_t kMostCells = 2048;

/// The same where words are compared by their origins, of which each cell would be one.
constexpr size_t kMostCellsBesideCalls = 2;

/// Under --all, the properties that are open take turns beside the main search. The first turns
/// wait so many seconds, since most questions are answered by then.
constexpr double kDelayOfTurns = 0.2;
/// Seconds: enough to start z3 and to prove what is inductive.
constexpr double kFirstTurn = 0.05;
/// The factor from round to round. Starting anew then costs half as much again.
constexpr double kGrowthOfTurns = 3;
constexpr size_t kRoundsOfTurns = 12;
/// Beside the main search's 1. It grows with the rounds, as that search gets less likely to end.
constexpr double kShareOfTurns = 0.1;

}  // namespace casm::verify::budget
