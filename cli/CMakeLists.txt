find_package(Boost REQUIRED CONFIG COMPONENTS program_options)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(scgen ${sources})
scgen_configure(scgen)
target_link_libraries(scgen PRIVATE scgen_flows Boost::program_options)
set_target_properties(scgen PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The manual and the completion come from the same declarations as --help.
add_custom_command(TARGET scgen POST_BUILD COMMAND scgen manual -o scgen.1
                   COMMAND scgen completion -o scgen.bash BYPRODUCTS scgen.1 scgen.bash)
install(TARGETS scgen)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/scgen.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/scgen.bash RENAME scgen
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
