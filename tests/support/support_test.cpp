#include <csignal>
#include <fstream>

#include "scgen/support/hash.h"
#include "scgen/support/parameters.h"
#include "scgen/support/process.h"
#include "scgen/support/random.h"
#include "scgen/support/text.h"
#include "tests/testing.h"

namespace scgen {
namespace {

using namespace std::string_literals;

TEST(Text, EveryCommonEncodingGivesTheSameText) {
  for (const std::string& bytes : {"a\xc3\xa9\n"s,
                                   "\xef\xbb\xbf"
                                   "a\xc3\xa9\r\n"s,
                                   "a\xc3\xa9\r"s,
                                   "\xff\xfe"
                                   "a\0\xe9\0\r\0\n\0"s,
                                   "\xfe\xff\0a\0\xe9\0\n"s, "a\0\xe9\0\n\0"s}) {
    EXPECT_EQ(decode_text(bytes), "a\xc3\xa9\n");
  }
}

TEST(Text, Utf16IsDecodedAsTheCompilerEncodesIt) {
  const auto bytes = [](std::u16string_view units) {
    std::string little_endian = "\xff\xfe";
    for (const char16_t unit : units)
      little_endian += {static_cast<char>(unit & 0xff), static_cast<char>(unit >> 8)};
    return little_endian;
  };
  EXPECT_EQ(decode_text(bytes(u"\x7f\u0080\u07ff\u0800\ud7ff\ue000\U00010000\U0010ffff")),
            "\x7f\u0080\u07ff\u0800\ud7ff\ue000\U00010000\U0010ffff");
  for (const std::string& broken :
       {bytes(u"a\xd800"), bytes(u"\xd800z"), bytes(u"\xdc00\xdc00"), bytes(u"a") + 'b'}) {
    EXPECT_EQ(decode_text(broken), broken);
  }
}

TEST(Text, AQuotedWordReachesTheShellUnchanged) {
  for (const std::string word : {"", "a b", "it's", "$(false)`x`", "*", "a\nb", "é;&"}) {
    EXPECT_EQ(run_command({"sh", "-c", "printf %s " + shell_quote(word)}).output, word);
  }
}

TEST(Files, AFailedWriteKeepsTheOldFileAndLeavesNothingElse) {
  const TempDir folder;
  write_file(folder / "f", "old");
  EXPECT_ANY_THROW(write_file(folder / "f", [](std::ostream& out) {
    out << "half";
    fail("stopped");
  }));
  EXPECT_EQ(read_file(folder / "f", "it", kMiB), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST(Files, GzipIsUnpackedUnlessTruncatedOrTooLarge) {
  const TempDir folder;
  write_file(folder / "f", std::string(2 * kMiB, 'x'));
  ASSERT_EQ(run_command({"gzip", "f"}, folder.path()).exit_code, 0);
  EXPECT_EQ(read_file(folder / "f.gz", "it", 2 * kMiB), std::string(2 * kMiB, 'x'));
  EXPECT_REFUSED(read_file(folder / "f.gz", "it", kMiB), "limit of 1 MiB");
  std::filesystem::resize_file(folder / "f.gz", 100);
  EXPECT_REFUSED(read_file(folder / "f.gz", "it", kMiB), "truncated");
}

TEST(Files, AGzipFileFarBeyondTheLimitIsRefusedBeforeItIsUnpacked) {
  const TempDir folder;
  write_file(folder / "f", std::string(40 * kMiB, 'x'));
  ASSERT_EQ(run_command({"gzip", "-1", "f"}, folder.path()).exit_code, 0);
  EXPECT_EQ(read_file(folder / "f.gz", "it", 40 * kMiB).size(), 40 * kMiB);
  // Unpacking as far as the limit would meet this damage first.
  std::string noise(64 << 10, '\0');
  Random random(1);
  for (char& byte : noise) byte = static_cast<char>(random.below(256));
  std::fstream(folder / "f.gz").seekp(static_cast<long>(file_size(folder / "f.gz") / 2)) << noise;
  EXPECT_REFUSED(read_file(folder / "f.gz", "it", 64 * kMiB), "damaged");
  EXPECT_REFUSED(read_file(folder / "f.gz", "it", 30 * kMiB), "limit of 30 MiB");
}

TEST(Cache, ADamagedEntryIsRecomputed) {
  const TempDir folder;
  const Cache cache(folder.path());
  EXPECT_EQ(cache.get("key", [] { return "first"; }), "first");
  EXPECT_EQ(cache.get("key", [] { return "second"; }), "first");
  std::ofstream(std::filesystem::directory_iterator(folder.path())->path(), std::ios::app) << '!';
  EXPECT_EQ(cache.get("key", [] { return "third"; }), "third");
}

TEST(Hasher, FieldsDoNotRunTogether) {
  EXPECT_NE(Hasher().add("ab").add("c").hex(), Hasher().add("a").add("bc").hex());
}

TEST(Workers, ACrashOrARefusalSparesTheOtherJobs) {
  std::vector<Outcome> outcomes(4);
  run_workers(
      4,
      [](std::size_t job) {
        if (job == 0) std::raise(SIGKILL);
        if (job == 1) refuse("bad input");
        return std::string(job * kMiB, 'x');
      },
      [&](std::size_t job, const Outcome& outcome) { outcomes[job] = outcome; });
  EXPECT_EQ(outcomes[0].status, Outcome::Status::failed);
  EXPECT_REFUSED(outcomes[1].value(), "bad input");
  EXPECT_EQ(outcomes[2].value().size(), 2 * kMiB);
  EXPECT_EQ(outcomes[3].value().size(), 3 * kMiB);
}

TEST(Settings, ValuesAreCheckedAndSpelledOneWay) {
  const Parameters known{integer("inputs", 1, 100, "", "how many").required(),
                         real("scale", 0, 1, "1", ""),
                         choice("layers", {"mux", "apc"}, "", "").list()};
  const Settings settings(known, {{"inputs", " +07"}, {"scale", "1/4"}, {"layers", "MUX, apc"}});
  EXPECT_EQ(settings.given(), (Values{{"inputs", "7"}, {"scale", "0.25"}, {"layers", "mux,apc"}}));
  for (const char* bad : {"0", "-3", "abc", "1e1", "7x", "1000000000000", ""}) {
    EXPECT_REFUSED(Settings(known, {{"inputs", bad}}),
                   "--inputs takes a whole number from 1 to 100");
  }
  EXPECT_REFUSED(Settings(known, {{"inputs", "1"}, {"scale", "nan"}}), "--scale takes a number");
  EXPECT_REFUSED(Settings(known, {{"inptus", "1"}}), "did you mean 'inputs'?");
  EXPECT_REFUSED(Settings(known, {}), "--inputs is required");
}

}  // namespace
}  // namespace scgen
