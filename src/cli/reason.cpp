#include "cli/reason.h"

#include "support/interrupt.h"

namespace casm::cli {

Reason interruptionReason() {
  switch (stopCause.load()) {
    case StopCause::Timeout:
      return {Cause::Timeout, "the time ran out; raise --timeout, or check fewer steps"};
    case StopCause::Memory:
      return {Cause::Memory, "the memory ran out; raise --memory, or check fewer steps"};
    default: return {Cause::Signal, "interrupted by a signal"};
  }
}

}  // namespace casm::cli
