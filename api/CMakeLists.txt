# scgen::scgen and <scgen/scgen.h>. The program has the target name scgen.
add_library(scgen_api INTERFACE)
add_library(scgen::scgen ALIAS scgen_api)
set_target_properties(scgen_api PROPERTIES EXPORT_NAME scgen)
target_link_libraries(scgen_api INTERFACE scgen_flows)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/scgen.h ${PROJECT_BINARY_DIR}/include/scgen/scgen.h SYMBOLIC)
install(TARGETS scgen_api EXPORT scgenTargets)
install(FILES scgen.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/scgen)
