#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "batch/result.h"

/// The formats in which the results of a batch are written.
namespace casm::batch {

using TextSink = std::function<void(std::string_view)>;

/// `plan` says which part of which jobs they are.
void writeJson(const Json& plan, const ResultStream& results, const Summary& summary,
               const TextSink& write);
void writeJUnit(const ResultStream& results, const Summary& summary, const TextSink& write);
void writeSarif(const ResultStream& results, const TextSink& write);
void writeMarkdown(const ResultStream& results, const Summary& summary, const TextSink& write);

/// Such as "newly broken".
std::string heading(const Change& change);

}  // namespace casm::batch
