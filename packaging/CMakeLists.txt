# Never sanitised: a sanitiser's runtime cannot be linked statically.
set(SCGEN_SANITIZE OFF)
add_executable(scgen_launcher launcher.cpp)
scgen_configure(scgen_launcher)
target_link_options(scgen_launcher PRIVATE -static)
