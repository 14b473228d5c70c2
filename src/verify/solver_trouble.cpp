#include "verify/solver_trouble.h"

namespace casm::verify {

void nameSolverTrouble(const SearchSettings& settings, Finding& finding) {
  for (const std::string& trouble : settings.engine.trouble->take()) {
    if (finding.verdict == Verdict::Unknown) {
      if (finding.reason.text.find(trouble) == std::string::npos)
        finding.reason.text += "; " + trouble;
    } else if (!settings.bound && finding.cutsIntegers) {
      finding.finiteParts.push_back("larger Integers are left open: " + trouble);
    }
  }
}

}  // namespace casm::verify
