if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  return()
endif()

set(SCGEN_SANITIZE OFF)  # a sanitiser needs the C library
add_executable(scgen_launcher launcher.cpp)
scgen_configure(scgen_launcher)
target_compile_options(scgen_launcher PRIVATE -ffreestanding -fno-exceptions -fno-stack-protector)
target_link_options(scgen_launcher PRIVATE -static -nostdlib)
