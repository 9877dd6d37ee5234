// A bundle's bin/scgen. It is linked statically, and starts the real program with the bundle's own
// loader and libraries. It sets no variable, so the user's Python inherits none of them.

#include <sys/auxv.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

namespace {

/// With links resolved. Needs no /proc, unless the program was started through a descriptor.
std::string own_folder() {
  std::array<char, PATH_MAX> path{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number
  const auto* started_as = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  if (realpath("/proc/self/exe", path.data()) == nullptr &&
      realpath(started_as, path.data()) == nullptr) {
    return ".";
  }
  const std::string file = path.data();
  return file.substr(0, file.rfind('/'));
}

}  // namespace

int main(int argc, char** argv) {
  const std::string bin = own_folder();
  const std::string folder = bin.substr(0, bin.rfind('/')) + "/lib/scgen/";
  const std::string loader = folder + "scgen-loader";
  const std::string program = folder + "scgen";
  // These name libraries that were built for the host's C library.
  unsetenv("LD_PRELOAD");
  unsetenv("LD_AUDIT");
  // The loader expands $ORIGIN itself, whereas it would split a folder's name at a colon.
  std::vector<const char*> words{loader.c_str(), "--inhibit-cache", "--library-path", "$ORIGIN",
                                 program.c_str()};
  words.insert(words.end(), argv + (argc > 0 ? 1 : 0), argv + argc + 1);
  execv(loader.c_str(), const_cast<char**>(words.data()));
  std::fprintf(stderr,
               "scgen: cannot start %s: %s; keep the bundle's folder whole, and make a symbolic "
               "link to bin/scgen instead of a copy\n",
               loader.c_str(), std::strerror(errno));
  return 1;
}
