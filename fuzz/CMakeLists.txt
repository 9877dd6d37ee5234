# A project of its own, which fuzz/run.sh configures with clang. Each NAME.cpp becomes fuzz_NAME.
cmake_minimum_required(VERSION 3.25)
project(scgen_fuzz LANGUAGES C CXX)

add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                    -fno-sanitize-recover=all)
add_link_options(-fsanitize=address,undefined)
add_subdirectory(.. scgen EXCLUDE_FROM_ALL)

file(GLOB harnesses CONFIGURE_DEPENDS *.cpp)
list(FILTER harnesses EXCLUDE REGEX "/harness\\.cpp$")
foreach(source ${harnesses})
  cmake_path(GET source STEM name)
  file(STRINGS ${source} links REGEX "^// Links:")
  string(REGEX MATCHALL "[A-Za-z_]+::[A-Za-z_]+" libraries "${links}")
  add_executable(fuzz_${name} ${source} harness.cpp)
  target_link_libraries(fuzz_${name} PRIVATE ${libraries} scgen::network)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
