# Installation, find_package(scgen) and the Debian package.
include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/scgen)
write_basic_package_version_file(scgenConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT scgenTargets NAMESPACE scgen:: DESTINATION ${config_dir})
install(FILES cmake/scgenConfig.cmake cmake/Dependencies.cmake
              ${PROJECT_BINARY_DIR}/scgenConfigVersion.cmake DESTINATION ${config_dir})
install(PROGRAMS scripts/fetch-data.sh TYPE BIN RENAME scgen-fetch-data)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The scgen maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "berkeley-abc | yosys-abc, gnuplot-nox | gnuplot, curl")
  # The fallback cell library, and what find_package(scgen) needs.
  string(JOIN ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS qflow-tech-osu018
         libfmt-dev libonnx-dev libprotobuf-dev libssl-dev
         libstb-dev libutf8proc-dev nlohmann-json3-dev libmetis-dev opensta-dev tcl8.6-dev zlib1g-dev)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-torch, iverilog, verilator")
  include(CPack)
endif()
