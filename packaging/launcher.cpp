// A bundle's bin/scgen, which starts the real program with the bundle's own loader and libraries.
// It sets no variable, so the user's Python inherits none of them. It has no C library, whose
// start-up would add 5% to the time of generating a block.

#include <elf.h>
#include <linux/limits.h>
#include <sys/syscall.h>

namespace {

constexpr int kMostLinks = 40;

template <class A, class B = long, class C = long>
long system_call(long number, A a, B b = 0, C c = 0) {
  asm volatile("syscall" : "+a"(number) : "D"(a), "S"(b), "d"(c) : "rcx", "r11", "memory");
  return number;
}

/// Cut short, it is longer than any path that the kernel accepts.
struct Text {
  char letters[2 * PATH_MAX];
  unsigned size;

  Text& add(const char* more) {
    while (*more != 0 && size + 1 < sizeof letters) letters[size++] = *more++;
    letters[size] = 0;
    return *this;
  }
  Text& drop_file_name() {
    while (size > 0 && letters[size - 1] != '/') --size;
    return add("");
  }
};

Text own_file, loader, program, complaint;
char buffer[PATH_MAX + 1];

/// Into the buffer.
bool read_link(const char* path) {
  const long size = system_call(SYS_readlink, path, &buffer[0], long{PATH_MAX});
  if (size > 0) buffer[size] = 0;
  return size > 0;
}

void find_own_file(const char* started_as) {
  if (read_link("/proc/self/exe")) {
    own_file.add(buffer);
    return;
  }
  if (started_as[0] != '/' && system_call(SYS_getcwd, &buffer[0], long{PATH_MAX}) > 0)
    own_file.add(buffer).add("/");
  own_file.add(started_as);
  for (int links = 0; links < kMostLinks && read_link(own_file.letters); ++links) {
    if (buffer[0] == '/') own_file.size = 0;
    own_file.drop_file_name().add(buffer);
  }
}

bool starts_with(const char* text, const char* start) {
  while (*start != 0 && *text == *start) ++text, ++start;
  return *start == 0;
}

/// The kernel's list follows the environment.
const char* name_started_as(const char** environment) {
  while (*environment++ != nullptr) {
  }
  const auto* entry = reinterpret_cast<const Elf64_auxv_t*>(environment);
  while (entry->a_type != AT_EXECFN && entry->a_type != AT_NULL) ++entry;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number
  return entry->a_type == AT_NULL ? "" : reinterpret_cast<const char*>(entry->a_un.a_val);
}

/// They were built for the host's C library.
void drop_preloaded_libraries(const char** environment) {
  const char** kept = environment;
  for (; *environment != nullptr; ++environment) {
    if (!starts_with(*environment, "LD_PRELOAD=") && !starts_with(*environment, "LD_AUDIT="))
      *kept++ = *environment;
  }
  *kept = nullptr;
}

}  // namespace

/// The stack holds the number of arguments, the arguments and the environment.
extern "C" [[gnu::used]] void launch(long* stack) {
  const long count = stack[0];
  auto* arguments = reinterpret_cast<const char**>(stack + 1);
  const char** environment = arguments + count + 1;
  find_own_file(name_started_as(environment));
  drop_preloaded_libraries(environment);
  loader.add(own_file.drop_file_name().letters).add("../lib/scgen/scgen-loader");
  program.add(own_file.letters).add("../lib/scgen/scgen");

  auto* words = static_cast<const char**>(__builtin_alloca((count + 6) * sizeof(char*)));
  const char** next = words;
  *next++ = loader.letters;
  *next++ = "--inhibit-cache";
  *next++ = "--library-path";
  *next++ = "$ORIGIN";  // the loader expands it, whereas it would split a folder's name at a colon
  *next++ = program.letters;
  for (long i = 1; i < count; ++i) *next++ = arguments[i];
  *next = nullptr;
  system_call(SYS_execve, words[0], words, environment);

  complaint.add("scgen: cannot start ").add(loader.letters);
  complaint.add("; keep the bundle whole, and make a symbolic link to bin/scgen, not a copy\n");
  system_call(SYS_write, 2L, &complaint.letters[0], long{complaint.size});
  system_call(SYS_exit, 1L);
}

asm(".pushsection .text\n.globl _start\n_start: mov %rsp, %rdi\ncall launch\n.popsection");
