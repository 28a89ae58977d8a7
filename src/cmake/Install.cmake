# The installed layout, the CMake package, the .deb and the source archive.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/semiex)

install(
  DIRECTORY src/semiex TYPE INCLUDE
  FILES_MATCHING PATTERN *.hpp
  REGEX "src/semiex/(certify|compiled|formula|identity|referee|problem|symmetry|modified|flow|task|output|tasks.hpp)$" EXCLUDE)
install(TARGETS semiex EXPORT semiexTargets)
install(EXPORT semiexTargets NAMESPACE semiex:: DESTINATION ${package_folder})
write_basic_package_version_file(semiexConfigVersion.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
configure_package_config_file(src/cmake/semiexConfig.cmake.in semiexConfig.cmake
                              INSTALL_DESTINATION ${package_folder} NO_SET_AND_CHECK_MACRO)
install(FILES ${PROJECT_BINARY_DIR}/semiexConfig.cmake ${PROJECT_BINARY_DIR}/semiexConfigVersion.cmake
              src/cmake/Scalars.cmake
        DESTINATION ${package_folder})
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN examples EXCLUDE)
install(DIRECTORY docs/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/semiex)

if(NOT SEMIEX_PROGRAMS)
  return()
endif()
file(RELATIVE_PATH from_programs /${CMAKE_INSTALL_BINDIR} /${CMAKE_INSTALL_LIBDIR}/semiex)
set_target_properties(semiex_cli semiex-reproduce PROPERTIES INSTALL_RPATH $ORIGIN/${from_programs})
install(TARGETS semiex_cli)
install(TARGETS semiex-reproduce OPTIONAL) # `make command` does not build it.
if(SEMIEX_MPI)
  set_target_properties(semiex-mpi PROPERTIES INSTALL_RPATH $ORIGIN/${from_programs})
  install(TARGETS semiex-mpi OPTIONAL)
endif()

set_target_properties(semiex_tasks PROPERTIES INSTALL_RPATH $ORIGIN)
set_target_properties(semiex_methods PROPERTIES EXPORT_NAME detail_methods)
install(TARGETS semiex_tasks EXPORT semiexTasks LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/semiex)
if(TARGET semiex_jit)
  install(TARGETS semiex_jit LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/semiex)
endif()
# Release 1.1 has its library under the name that the link would take.
install(TARGETS semiex_methods EXPORT semiexTasks LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/semiex NAMELINK_SKIP)
foreach(level x86-64-v3 x86-64-v4)
  set(folder ${CMAKE_INSTALL_LIBDIR}/semiex/glibc-hwcaps/${level})
  if(level IN_LIST semiex_higher_levels)
    install(TARGETS semiex_methods_${level} LIBRARY DESTINATION ${folder} NAMELINK_SKIP)
  else()
    # The loader would prefer one that an earlier installation left.
    install(CODE "set(stale \"${folder}/libsemiex-methods.so.${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}\")
                  cmake_path(ABSOLUTE_PATH stale BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
                  file(REMOVE \"\$ENV{DESTDIR}\${stale}\")")
  endif()
endforeach()
install(EXPORT semiexTasks NAMESPACE semiex:: DESTINATION ${package_folder})
install(DIRECTORY src/semiex/formula src/semiex/problem src/semiex/task
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/semiex FILES_MATCHING PATTERN *.hpp)
install(FILES src/semiex/tasks.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/semiex)

# What the Python package carries. A wheel can hold no links.
set(for_python COMPONENT python EXCLUDE_FROM_ALL)
set_target_properties(semiex_host PROPERTIES INSTALL_RPATH $ORIGIN)
set_property(TARGET semiex_cli APPEND PROPERTY INSTALL_RPATH $ORIGIN)
install(TARGETS semiex_cli semiex_host semiex_tasks semiex_methods RUNTIME DESTINATION lib ${for_python}
        LIBRARY DESTINATION lib ${for_python} NAMELINK_SKIP)
if(TARGET semiex_jit)
  install(TARGETS semiex_jit LIBRARY DESTINATION lib ${for_python})
endif()
foreach(level IN LISTS semiex_higher_levels)
  install(TARGETS semiex_methods_${level} LIBRARY DESTINATION lib/glibc-hwcaps/${level} ${for_python} NAMELINK_SKIP)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The semiex developers")
set(CPACK_PACKAGE_DESCRIPTION
    "The semiex command integrates a Hamiltonian that is written as a formula, and
semiex-reproduce regenerates the results of T. Ohsawa, doi:10.1137/22M1517718.
The C++ library is included.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What no shared library shows: the plots, and the headers that ours include. semiex/tasks.hpp refuses
# any Boost but the one that it was built with.
set(boost_package "libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}-dev")
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuplot-nox | gnuplot, fonts-dejavu-core, ${boost_package}, libeigen3-dev (>= 3.4), libmpfr-dev, libsleef-dev")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME semiex-${PROJECT_VERSION})
string(REGEX REPLACE "[][+.*()^$?|]" "\\\\\\0" source_pattern "${PROJECT_SOURCE_DIR}")
set(CPACK_SOURCE_IGNORE_FILES "^${source_pattern}/(\\.git|build|build-[^/]*)(/|$)")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
