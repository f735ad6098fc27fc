# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)

install(TARGETS kilopost)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/inputs/ DESTINATION ${examples_folder})
install(FILES ${PROJECT_SOURCE_DIR}/src/cli/completion.bash RENAME kilopost
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)

# The layers are linked behind the API, and their headers stay private.
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kilopost)
get_property(layers GLOBAL PROPERTY KILOPOST_LAYERS)
install(TARGETS kilopost_api ${layers} EXPORT kilopost-targets
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/kilopost)
install(FILES ${PROJECT_SOURCE_DIR}/include/kilopost/api.hpp
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/kilopost)
install(EXPORT kilopost-targets NAMESPACE kilopost:: DESTINATION ${config_folder})

# Debian's `mpicxx` is a link that the system may point at another MPI later.
set(mpi_compiler ${MPI_CXX_COMPILER})
while(IS_SYMLINK "${mpi_compiler}")
  file(READ_SYMLINK ${mpi_compiler} target)
  if(NOT IS_ABSOLUTE ${target})
    break()
  endif()
  set(mpi_compiler ${target})
endwhile()
configure_file(kilopost-config.cmake.in kilopost-config.cmake @ONLY)
write_basic_package_version_file(kilopost-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kilopost-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/kilopost-config-version.cmake
        DESTINATION ${config_folder})

# The .deb depends on the shared libraries that the command links, and on its MPI's launcher. Only
# a program that links the API needs the development packages.
set(parallel_packages libhdf5-dev)
if(KILOPOST_MPI)
  string(REPLACE openmpi openmpi-bin CPACK_DEBIAN_PACKAGE_DEPENDS ${debian_mpi})
  set(parallel_packages lib${debian_mpi}-dev libhdf5-${debian_mpi}-dev)
endif()
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS ${parallel_packages}
       libfmt-dev libyaml-cpp-dev nlohmann-json3-dev)
if(KILOPOST_WIDE)
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", libhwy-dev")
endif()
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT Kilopost CACHE STRING "The maintainer that the .deb names")
set(CPACK_PACKAGE_DESCRIPTION
    "Simulates every vehicle on a highway, with the same results on any ranks and threads.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)
