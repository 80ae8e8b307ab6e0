# Builds the library with cargo, and installs it with its header and the files that `find_package` and pkg-config read.
cmake_minimum_required(VERSION 3.16)
file(STRINGS ../Cargo.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(homotopy VERSION ${version} LANGUAGES C)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(HOMOTOPY_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/target" CACHE PATH "Where cargo builds")

set(static_library ${CMAKE_STATIC_LIBRARY_PREFIX}homotopy_c${CMAKE_STATIC_LIBRARY_SUFFIX})
set(shared_library ${CMAKE_SHARED_LIBRARY_PREFIX}homotopy_c${CMAKE_SHARED_LIBRARY_SUFFIX})
add_custom_target(library ALL
    COMMAND "${CARGO}" build --release --locked -p hc-c --target-dir "${HOMOTOPY_TARGET_DIR}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/homotopy)
configure_package_config_file(cmake/homotopyConfig.cmake.in homotopyConfig.cmake
    INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(homotopyConfigVersion.cmake COMPATIBILITY SameMinorVersion)
file(RELATIVE_PATH includes_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/homotopy.pc.in homotopy.pc @ONLY)

install(FILES include/homotopy.h TYPE INCLUDE)
install(FILES "${HOMOTOPY_TARGET_DIR}/release/${static_library}" "${HOMOTOPY_TARGET_DIR}/release/${shared_library}" TYPE LIB)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/homotopyConfig.cmake" "${CMAKE_CURRENT_BINARY_DIR}/homotopyConfigVersion.cmake"
    DESTINATION ${package_dir})
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/homotopy.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
