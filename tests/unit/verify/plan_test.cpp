#include "verify/plan/plan.h"

#include <gtest/gtest.h>

#include "engine/portfolio/registry.h"
#include "unit/program.h"

namespace casm::verify {
namespace {

using engine::Progress;

class Plan : public testing::Test {
 protected:
  Plan() { settings_.bound.reset(); }

  std::vector<Track> plan() const {
    return makePlan({*program_, selection_, settings_}, features_);
  }

  std::vector<Track::Kind> kinds() const {
    std::vector<Track::Kind> kinds;
    for (const Track& track : plan()) kinds.push_back(track.kind);
    return kinds;
  }

  std::set<std::string_view> engines() const {
    std::set<std::string_view> names;
    for (const Track& track : plan()) {
      for (const engine::Row& row : track.rows) names.insert(row.engine);
    }
    return names;
  }

  /// In the first track that has it.
  engine::Row rowOf(std::string_view name) const {
    for (const Track& track : plan()) {
      const auto row = std::ranges::find(track.rows, name, &engine::Row::engine);
      if (row != track.rows.end()) return *row;
    }
    throw std::out_of_range(std::string(name));
  }

  const std::unique_ptr<front::Program> program_ =
      test::programOf("CASM init Step rule Step = skip");
  front::Selection selection_ = front::Selection::everything(*program_);
  Settings settings_;
  Features features_{.chooses = true};
};

TEST_F(Plan, EncodesOnlyOnceTheSpecificationChooses) {
  EXPECT_EQ(kinds(), (std::vector{Track::Narrow, Track::Exploration, Track::Unbounded}));
  features_.chooses = false;
  EXPECT_EQ(kinds(), (std::vector{Track::OnlyRun, Track::Unbounded}));
}

TEST_F(Plan, HasAPlaceForEachEngineAndStartsItAfterOneThatIsThere) {
  features_.sharesWideDeriveds = true;
  features_.of[Track::Narrow].control.hasSelector = true;
  std::set<std::string_view> planned = engines();
  for (const Track& track : plan()) {
    for (const engine::Row& row : track.rows)
      EXPECT_EQ(std::ranges::count(track.rows, row.after, &engine::Row::engine),
                row.after.empty() ? 0 : 1)
          << row.engine;
  }
  for (const Track& track : makePlan({*program_, selection_, settings_, {}, {}, true}, features_)) {
    for (const engine::Row& row : track.rows) planned.insert(row.engine);
  }
  features_.of[Track::Narrow].control.runsProgram = true;
  planned.merge(engines());
  for (const engine::Engine& each : engine::registry())
    EXPECT_TRUE(planned.contains(each.name)) << each.name;
}

TEST_F(Plan, KeepsToTheFamilyThatIsAskedFor) {
  settings_.engine.engine = "bmc";
  EXPECT_EQ(engines(), std::set<std::string_view>{"bmc"});
  settings_.engine.engine = "bfs";
  EXPECT_EQ(engines(), (std::set<std::string_view>{"bfs", "bmc", "induction"}));
  settings_.engine.engine = "explicit";
  EXPECT_EQ(kinds(), std::vector{Track::Exploration});
}

TEST_F(Plan, FollowsPathsFirstOnlyInAMachineThatRunsAProgram) {
  engine::ControlTraits& control = features_.of[Track::Narrow].control;
  EXPECT_FALSE(engines().contains("paths"));
  control.hasFewControls = true;
  EXPECT_GT(rowOf("paths").allowance.delay, 0);
  EXPECT_LT(rowOf("paths").allowance.weight, rowOf("ic3").allowance.weight);
  EXPECT_FALSE(engines().contains("paths-bdd"));
  control.runsProgram = true;
  EXPECT_EQ(rowOf("paths").allowance.delay, 0);
  EXPECT_GT(rowOf("paths").allowance.weight, rowOf("ic3").allowance.weight);
  EXPECT_FALSE(engines().contains("intervals"));
}

TEST_F(Plan, AbstractsCallsThatAreSharedUnlessAProgramIsFixed) {
  EXPECT_FALSE(engines().contains("stages"));
  features_.sharesWideDeriveds = true;
  EXPECT_EQ(kinds(),
            (std::vector{Track::Narrow, Track::Opaque, Track::Exploration, Track::Unbounded}));
  features_.of[Track::Narrow].control.runsProgram = true;
  EXPECT_FALSE(engines().contains("stages"));
  settings_.engine.engine = "calls";
  EXPECT_EQ(rowOf("call-induction").after, "stages");
  settings_.engine.solver = "z3";
  EXPECT_FALSE(engines().contains("stages"));
}

TEST_F(Plan, TriesAllOfThePathsFamilyIfItIsAskedFor) {
  settings_.engine.engine = "paths";
  EXPECT_EQ(engines(), (std::set<std::string_view>{"paths", "paths-bdd", "paths-apart", "intervals",
                                                   "bmc", "induction"}));
}

TEST_F(Plan, LeavesOutTheEngineOfADisabledReduction) {
  using enum engine::Reduction;
  features_.sharesWideDeriveds = true;
  for (const auto& [reduction, name] : {std::pair{Paths, "paths"},
                                        {Diagrams, "paths-bdd"},
                                        {Merging, "paths-apart"},
                                        {Intervals, "intervals"},
                                        {Calls, "stages"},
                                        {Rest, "rest"}}) {
    features_.of[Track::Narrow].control = {.runsProgram = reduction != Calls, .hasSelector = true};
    settings_.engine.disabled = {};
    EXPECT_TRUE(engines().contains(name)) << name;
    settings_.engine.disabled = {reduction};
    EXPECT_FALSE(engines().contains(name)) << name;
  }
}

TEST_F(Plan, AsksForAStandstillOnlyInAProof) {
  EXPECT_EQ(rowOf("rest").after, "ic3");
  features_.bound = settings_.bound = 5;
  EXPECT_FALSE(engines().contains("rest"));
}

TEST_F(Plan, LosesFaithInWidthsThatAreOutgrownUntilNoneIsLeftToGuess) {
  Features::OfEncoding& narrow = features_.of[Track::Narrow];
  narrow.guessesSizes = true;
  const Track hopeful = plan()[0];
  narrow.widthsOutgrown = 2;
  narrow.seemsEndless = true;
  EXPECT_LT(plan()[0].allowance.weight, hopeful.allowance.weight);
  EXPECT_LT(plan()[0].rows[0].allowance.effort, hopeful.rows[0].allowance.effort);
  EXPECT_FALSE(plan()[0].outlook.mayEnd);
  narrow = {.widthsOutgrown = 2};
  EXPECT_EQ(plan()[0].allowance.weight, hopeful.allowance.weight);
  EXPECT_EQ(plan()[0].rows[0].allowance.effort, Scheduler::kNoLimit);
}

TEST_F(Plan, AsksZ3OnlyForWhatAFinitePartLeavesOpen) {
  features_.isSettledInPart = true;
  EXPECT_EQ(kinds(), std::vector{Track::SecondOpinion});
  EXPECT_TRUE(engines().contains("spacer"));
  features_.bound = 3;
  EXPECT_EQ(engines(), (std::set<std::string_view>{"int-bmc", "int-bmc-exact"}));
  features_.integersHaveGivenUp = true;
  EXPECT_TRUE(plan().empty());
}

engine::Claim claimAt(size_t depth, const Progress::Forecast& forecast,
                      const Outlook& outlook = {}) {
  return claimOf(outlook, {"bfs"}, {Progress::Phase::Searching, depth, forecast}, 10);
}

TEST(Policy, FavoursASearchWhoseLevelsStopGrowing) {
  EXPECT_LT(claimAt(15, {1e6, 1e12, 9}).weight, 1);
  EXPECT_GT(claimAt(15, {1e5, 1e5, 3}).weight, 1);
  EXPECT_GT(claimAt(40, {1e7, 1e12, 1.2}).weight, claimAt(15, {1e5, 1e5, 3}).weight);
}

TEST(Policy, LetsItGoBeforeOtherTracksOnlyIfItsAnswerMayCount) {
  const Progress::Forecast wide{1e5, 1e5, 1.2, false};
  const Progress::Forecast narrow{1e5, 1e5, 1.2, true};
  EXPECT_TRUE(claimAt(40, wide, {false, true, true, true}).isUrgent);
  EXPECT_FALSE(claimAt(40, wide, {false, true, true, false}).isUrgent);
  EXPECT_TRUE(claimAt(40, narrow, {false, true, true, false}).isUrgent);
  EXPECT_FALSE(claimAt(40, narrow, {false, true, false, false}).isUrgent);
}

TEST(Policy, LetsFailuresFadeAndAProofGoFirst) {
  const engine::Row row{"induction", {2}, "", 2};
  const auto weightAt = [&](const Progress& progress) {
    return claimOf({}, row, progress, 0).weight;
  };
  EXPECT_EQ(weightAt({}), 2);
  EXPECT_EQ(weightAt({Progress::Phase::Searching, 3}), 0.2);
  EXPECT_GT(weightAt({Progress::Phase::Concluding}), 100);
}

}  // namespace
}  // namespace casm::verify
