# The Python package, as scikit-build-core builds it. It is a user of the project's own build, which it
# runs first; so the Makefile's build/ serves every Python, and nothing is compiled twice.
cmake_minimum_required(VERSION 3.25)
get_filename_component(root ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)

# pip must install nothing on the machine, so it is only told what is missing.
execute_process(COMMAND bash ${root}/src/scripts/setup --check build RESULT_VARIABLE lacks ERROR_VARIABLE what)
if(lacks)
  message(FATAL_ERROR "${what}")
endif()
project(semiex_python LANGUAGES CXX)
find_package(Python COMPONENTS Interpreter Development.Module)
if(NOT Python_Development.Module_FOUND)
  message(FATAL_ERROR "semiex needs Python.h, the headers of ${Python_EXECUTABLE}. On Debian, install python3-dev.")
endif()
find_package(nanobind CONFIG REQUIRED)

set(SEMIEX_BUILD ${PROJECT_BINARY_DIR}/semiex CACHE PATH "The folder of the project's own build")
set(native ${PROJECT_BINARY_DIR}/native)
file(REMOVE_RECURSE ${native})
execute_process(COMMAND bash ${root}/src/scripts/jobs OUTPUT_VARIABLE jobs OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT EXISTS ${SEMIEX_BUILD}/build.ninja)
  # pip keeps the wheel, and may give it to another processor.
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${root} -B ${SEMIEX_BUILD} -G Ninja -DSEMIEX_ALL_LEVELS=ON
                          -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} COMMAND_ERROR_IS_FATAL ANY)
endif()
execute_process(COMMAND ${CMAKE_COMMAND} --build ${SEMIEX_BUILD} --parallel ${jobs} --target semiex_cli semiex_host
                COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${CMAKE_COMMAND} --install ${SEMIEX_BUILD} --component python --prefix ${native} --strip
                COMMAND_ERROR_IS_FATAL ANY)
file(GLOB host ${native}/lib/libsemiex-host.so.*)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS module.cpp)
target_compile_features(_core PRIVATE cxx_std_20)
target_include_directories(_core PRIVATE ${root}/src)
target_link_libraries(_core PRIVATE ${host})
set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN/lib)
add_custom_target(stubs ALL Python::Interpreter -B ${PROJECT_SOURCE_DIR}/write_stubs.py ${PROJECT_BINARY_DIR})
add_dependencies(stubs _core)

install(TARGETS _core LIBRARY DESTINATION semiex)
install(FILES ${PROJECT_BINARY_DIR}/_commands.pyi DESTINATION semiex)
install(DIRECTORY ${native}/ DESTINATION semiex USE_SOURCE_PERMISSIONS)
install(DIRECTORY ${root}/docs/examples DESTINATION semiex FILES_MATCHING PATTERN *.toml)
install(FILES _semiex_command.py DESTINATION .)
