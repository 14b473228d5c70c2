#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace casm::front {

/// A stretch of one source file, in bytes.
struct Span {
  static constexpr uint32_t kNoFile = UINT32_MAX;

  uint32_t file = kNoFile;
  uint32_t begin = 0;
  uint32_t end = 0;

  bool valid() const { return file != kNoFile; }
  Span through(Span last) const { return {file, begin, last.end}; }
  auto operator<=>(const Span&) const = default;
};

/// A place as people name it. Lines and columns count from 1; a column is a character.
struct Position {
  std::string file;
  uint32_t line = 0;
  uint32_t column = 0;

  std::string toString() const;
};

struct SourceFile {
  std::string path;
  std::string text;  ///< UTF-8, with "\n" as the only line ending.
  std::vector<uint32_t> lineStarts;
  bool fromOption = false;  ///< A term from the command line.
};

class Sources {
 public:
  uint32_t add(std::string path, std::string text, bool fromOption = false);

  const std::deque<SourceFile>& files() const { return files_; }
  std::string_view text(Span span) const;
  uint32_t line(Span span) const;
  Position position(Span span) const;
  /// Just behind the span.
  Position endPosition(Span span) const { return position({span.file, span.end, span.end}); }
  /// "file:line".
  std::string place(Span span) const;
  /// The first line of `span` with its number, and carets below it.
  std::string excerpt(Span span) const;

 private:
  std::deque<SourceFile> files_;
};

}  // namespace casm::front
