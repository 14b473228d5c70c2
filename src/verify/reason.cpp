#include "verify/reason.h"

#include <nlohmann/json.hpp>

#include "support/interrupt.h"

namespace casm::verify {

nlohmann::ordered_json reasonFields(const Reason& reason) {
  return {{"reason", reason.text}, {"reason_code", causeName(reason.cause)}};
}

Reason interruptionReason() {
  switch (stopCause.load()) {
    case StopCause::Timeout:
      return {Cause::Timeout, "the time ran out; raise --timeout, or check fewer steps"};
    case StopCause::Memory:
      return {Cause::Memory, "the memory ran out; raise --memory, or check fewer steps"};
    default: return {Cause::Signal, "interrupted by a signal"};
  }
}

}  // namespace casm::verify
