#pragma once

#include <cstddef>
#include <utility>

namespace casm {

/// A task's claim on the time, and what it has had. Those with one parent divide the parent's.
class Share {
 public:
  static constexpr double kSliceSeconds = 0.002;

  Share(Share* parent, double weight) : parent_(parent), weight_(weight) {}

  /// Also those of the shares below it.
  double seconds() const { return seconds_; }
  double reweigh(double weight) { return std::exchange(weight_, weight); }
  void grant(double seconds) { charge_ -= seconds; }

  void spend(double seconds) {
    for (Share* share = this; share != nullptr; share = share->parent_) {
      share->seconds_ += seconds;
      share->charge_ += seconds * share->rate();
    }
  }

  void setUrgent(bool urgent) {
    if (std::exchange(urgent_, urgent) == urgent) return;
    for (Share* above = parent_; above != nullptr; above = above->parent_)
      above->urgentBelow_ += urgent ? 1 : -1;
  }

  /// Two compete as their ancestors with one parent do. Neither may be below the other.
  bool deservesMoreThan(const Share& other) const {
    if (parent_ == other.parent_) return debt() < other.debt();
    return depth() > other.depth() ? parent_->deservesMoreThan(other)
                                   : deservesMoreThan(*other.parent_);
  }

 private:
  static constexpr double kUrgency = 32;

  size_t depth() const { return parent_ == nullptr ? 0 : parent_->depth() + 1; }
  double rate() const { return urgentBelow_ > 0 ? 1 / kUrgency : 1; }
  double debt() const { return (charge_ + kSliceSeconds) * rate() / weight_; }

  Share* parent_;
  double weight_;
  double seconds_ = 0;
  double charge_ = 0;  ///< The seconds, but urgent ones count little, also once that is over.
  bool urgent_ = false;
  int urgentBelow_ = 0;
};

}  // namespace casm
