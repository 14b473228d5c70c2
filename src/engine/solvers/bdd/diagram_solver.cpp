#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "engine/solvers/bdd/diagrams.h"
#include "engine/solvers/circuit/blaster.h"
#include "engine/solvers/circuit/circuit.h"
#include "engine/solvers/word_solver.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

/// A conjunction recurses through the levels, and a thread has only a small stack.
constexpr size_t kMostVariables = 2048;
/// About two seconds of work. Diagrams that grow beyond it seldom stop.
constexpr size_t kMostNodes = 8'000'000;
/// The nodes take 12 bytes and their buckets 8, and both are copied as they grow. This leaves seven
/// eighths of the memory to the others.
constexpr size_t kNodesPerMegabyte = 4096;

class DiagramSolver final : public WordSolver {
 public:
  DiagramSolver(const ir::TermTable& terms, const Options& options)
      : terms_(terms),
        blaster_(terms, aig_),
        diagrams_(std::min(kMostNodes, options.megabytes * kNodesPerMegabyte)) {}

  void require(ir::Term condition) override {
    required_ = aig_.both(required_, blaster_.lit(condition));
  }

  void expect(const std::vector<ir::Term>& terms) override {
    for (const ir::Term term : terms) {
      if (!terms_.node(term).isArray) blaster_.word(term);
    }
  }

  bool satisfiable(ir::Term assumption) override {
    const Lit assumed = blaster_.lit(assumption);
    for (const Lit valid : blaster_.takeRangeConditions()) required_ = aig_.both(required_, valid);
    const Lit wanted = aig_.both(assumed, required_);
    ofNode_.resize(aig_.size());
    orderNewLeaves();
    solutions_ = diagramOf(wanted);
    model_.clear();
    return solutions_ != kOff;
  }

  std::optional<BigInt> value(ir::Term term) override {
    if (!blaster_.knows(term)) return std::nullopt;
    if (model_.empty()) readModel();
    return decodeWord(blaster_.word(term), terms_.range(term),
                      [this](Lit bit) { return Aig::valueOf(bit, model_) != 0; });
  }

  std::string size() const override { return std::to_string(diagrams_.size()) + " nodes"; }

 private:
  /// Bits of equal weight stand together, which keeps sums and comparisons linear.
  void orderNewLeaves() {
    for (; words_ < blaster_.leaves().size(); ++words_) {
      const Word& word = blaster_.leaves()[words_];
      if (leaves_.size() + word.size() > kMostVariables) throw Cancelled{};
      for (size_t bit = 0; bit < word.size(); ++bit) {
        const auto level = static_cast<Diagrams::Level>(bit * kMostVariables + words_);
        leaves_[level] = word[bit];
        ofNode_[word[bit].node()] = diagrams_.variable(level);
      }
    }
  }

  Lit diagramOf(Lit root) {
    const auto known = [this](Lit lit) { return *ofNode_[lit.node()] ^ lit.negated(); };
    for (std::vector<uint32_t> pending{root.node()}; !ofNode_[root.node()];) {
      const auto [left, right] = aig_.gate(pending.back());
      if (!ofNode_[left.node()]) {
        pending.push_back(left.node());
      } else if (known(left) != kOff && !ofNode_[right.node()]) {
        pending.push_back(right.node());
      } else {
        tick();
        ofNode_[pending.back()] =
            known(left) == kOff ? kOff : diagrams_.both(known(left), known(right));
        pending.pop_back();
      }
    }
    return known(root);
  }

  void readModel() {
    model_.assign(aig_.size(), 0);
    for (const Diagrams::Level level : diagrams_.solve(solutions_))
      model_[leaves_.at(level).node()] = UINT64_MAX;
    std::vector<uint32_t> nodes(aig_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    aig_.simulate(nodes, model_);
  }

  const ir::TermTable& terms_;
  Aig aig_;
  Blaster blaster_;
  Diagrams diagrams_;
  size_t words_ = 0;
  std::unordered_map<Diagrams::Level, Lit> leaves_;
  std::vector<std::optional<Lit>> ofNode_{kOff};  ///< The diagram of each node of the gates.
  Lit required_ = kOn;
  Lit solutions_ = kOff;
  std::vector<uint64_t> model_;
};

}  // namespace

std::unique_ptr<WordSolver> makeDiagramSolver(const ir::TermTable& terms, const Options& options) {
  return std::make_unique<DiagramSolver>(terms, options);
}

}  // namespace casm::engine
