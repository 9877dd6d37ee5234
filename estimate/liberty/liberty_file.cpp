#include "scgen/estimate/liberty/liberty_file.h"

#include <utility>

#include "scgen/estimate/liberty/respeller.h"
#include "scgen/estimate/liberty/spelling.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

using Kind = LibertyStatement::Kind;

constexpr std::size_t kMaxBytes = 1024 * kMiB;
constexpr int kMaxIncludeDepth = 8;
constexpr int kMaxIncludes = 4096;

/// Follows includes, and starts a new Respeller after each library.
class FileReader {
 public:
  FileReader(const Path& path, const std::function<std::string(const Path&)>& text_of)
      : path_(path), text_of_(text_of), current_(path) {}

  std::vector<LibertyFile> run() && {
    read(path_, 0);
    if (done_.empty()) refuse("{} holds no library; give a Liberty (.lib) file", path_.string());
    return std::move(done_);
  }

 private:
  void read(const Path& path, int include_depth) {
    const std::string text = text_of_(path);
    LibertyScanner scanner(text, path);
    const int outer = current_.depth();
    while (std::optional<LibertyStatement> statement = scanner.next()) {
      if (statement->kind == Kind::end && current_.depth() == outer) scanner.refuse_syntax();
      if (statement->name != "include_file" || statement->kind != Kind::complex) {
        add(*std::move(statement), scanner);
      } else if (include_depth == kMaxIncludeDepth || ++includes_ > kMaxIncludes) {
        scanner.refuse_here(fmt::format("include_file is limited to {} files and {} levels",
                                        kMaxIncludes, kMaxIncludeDepth));
      } else {
        read(path.parent_path() / joined(statement->values, " "), include_depth + 1);
      }
      if (done_bytes_ + current_.size() > kMaxBytes)
        scanner.refuse_here(fmt::format("it is beyond the limit of {} MiB", kMaxBytes / kMiB));
    }
    if (current_.depth() != outer) scanner.refuse_syntax();
  }

  void add(LibertyStatement statement, const LibertyScanner& scanner) {
    const bool ends_library = statement.kind == Kind::end && current_.depth() == 1;
    current_.add(std::move(statement), scanner);
    if (!ends_library) return;
    done_bytes_ += current_.size();
    done_.push_back(std::exchange(current_, Respeller(path_)).finish());
  }

  const Path& path_;
  const std::function<std::string(const Path&)>& text_of_;
  Respeller current_;
  std::vector<LibertyFile> done_;
  std::size_t done_bytes_ = 0;
  int includes_ = 0;
};

}  // namespace

std::vector<LibertyFile> read_liberty_file(const Path& path,
                                           const std::function<std::string(const Path&)>& text_of) {
  return FileReader(path, text_of).run();
}

std::vector<LibertyFile> read_liberty_file(const Path& path) {
  if (lower_case(path.extension().string()) == ".db") {
    refuse("{} is a compiled library, which only Synopsys tools read; give its .lib file",
           path.string());
  }
  return read_liberty_file(
      path, [](const Path& file) { return read_text(file, "the library", kMaxBytes); });
}

}  // namespace scgen::estimator
