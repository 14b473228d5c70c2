#include "front/source/sources.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace casm::front {
namespace {

size_t countCharacters(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), isUtf8Continuation);
}

}  // namespace

std::string Position::toString() const { return fmt::format("{}:{}:{}", file, line, column); }

uint32_t Sources::add(std::string path, std::string text, bool fromOption) {
  std::vector<uint32_t> lineStarts{0};
  for (uint32_t offset = 0; offset < text.size(); ++offset) {
    if (text[offset] == '\n') lineStarts.push_back(offset + 1);
  }
  files_.push_back({std::move(path), std::move(text), std::move(lineStarts), fromOption});
  return files_.size() - 1;
}

std::string_view Sources::text(Span span) const {
  if (!span.valid()) return {};
  return std::string_view(files_[span.file].text).substr(span.begin, span.end - span.begin);
}

uint32_t Sources::line(Span span) const {
  if (!span.valid()) return 0;
  const std::vector<uint32_t>& starts = files_[span.file].lineStarts;
  return std::upper_bound(starts.begin(), starts.end(), span.begin) - starts.begin();
}

Position Sources::position(Span span) const {
  if (!span.valid()) return {};
  const SourceFile& file = files_[span.file];
  const uint32_t number = line(span);
  const size_t before = countCharacters(text({span.file, file.lineStarts[number - 1], span.begin}));
  return {file.path, number, static_cast<uint32_t>(before + 1)};
}

std::string Sources::place(Span span) const {
  return span.valid() ? fmt::format("{}:{}", files_[span.file].path, line(span)) : "";
}

std::string Sources::excerpt(Span span) const {
  if (!span.valid()) return "";
  constexpr size_t kContext = 100;  // bytes on either side, so that a huge line stays readable
  const SourceFile& file = files_[span.file];
  const std::string_view all = file.text;
  const uint32_t number = line(span);
  size_t from = std::max<size_t>(file.lineStarts[number - 1] + kContext, span.begin) - kContext;
  size_t to = std::min({all.find('\n', span.begin), all.size(), span.begin + kContext});
  while (from < span.begin && isUtf8Continuation(all[from])) ++from;
  while (to < all.size() && isUtf8Continuation(all[to])) ++to;
  std::string indent;
  for (const char c : all.substr(from, span.begin - from)) {
    if (!isUtf8Continuation(c)) indent += c == '\t' ? '\t' : ' ';
  }
  const size_t marked =
      countCharacters(all.substr(span.begin, std::min<size_t>(to, span.end) - span.begin));
  return fmt::format("{:>5} | {}\n      | {}^{}\n", number, printable(all.substr(from, to - from)),
                     indent, std::string(std::max<size_t>(marked, 1) - 1, '~'));
}

}  // namespace casm::front
