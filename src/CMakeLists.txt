# The files of a folder, apart from the tests that sit among them.
function(semiex_sources variable folder)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER files EXCLUDE REGEX "_(test|fuzz)\\.cpp$|/native_code_(llvm|absent)\\.cpp$")
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

# The integrators in double, as a shared library that is built once more for each level of x86-64.
# The dynamic loader takes the best one in glibc-hwcaps/ that the processor can run.
function(semiex_double_library target folder)
  add_library(${target} SHARED semiex/compiled/double.cpp)
  set_target_properties(
    ${target} PROPERTIES OUTPUT_NAME semiex-double UNITY_BUILD OFF
                         LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${folder})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3> -fno-semantic-interposition)
  if(SEMIEX_SANITIZERS)
    # Unoptimised and instrumented, Eigen's lanes would make the tests take many minutes.
    target_compile_options(${target} PRIVATE -O1)
  endif()
  # Or the program's own copy of an inline function would displace the vectorised one.
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions)
  target_link_libraries(${target} PRIVATE semiex_options $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/semiex/${folder})
endfunction()

semiex_double_library(semiex_double .)
foreach(level IN LISTS semiex_levels)
  semiex_double_library(semiex_double_${level} glibc-hwcaps/${level})
  semiex_target_level(semiex_double_${level} ${level})
  add_dependencies(semiex_double semiex_double_${level})
endforeach()

add_library(semiex_compiled STATIC semiex/compiled/long_double.cpp semiex/compiled/quad.cpp
                                   semiex/compiled/mpfr.cpp)
target_link_libraries(semiex_compiled PUBLIC semiex_options semiex_double)

# Formulas, files and plots.
semiex_sources(formula_sources semiex/formula)
semiex_sources(io_sources semiex/io)
add_library(semiex_io STATIC ${formula_sources} ${io_sources})
target_include_directories(semiex_io SYSTEM PRIVATE ${SEMIEX_TOML_INCLUDE_DIR}
                                                    ${SEMIEX_GNUPLOT_INCLUDE_DIR})
target_link_libraries(semiex_io PUBLIC semiex_compiled fmt::fmt CLI11::CLI11
                                       nlohmann_json::nlohmann_json
                                PRIVATE Boost::filesystem Boost::iostreams)

if(SEMIEX_JIT)
  find_program(SEMIEX_LLVM_CONFIG NAMES llvm-config llvm-config-19 llvm-config-14)
endif()
if(SEMIEX_JIT AND SEMIEX_LLVM_CONFIG)
  foreach(query includedir libfiles)
    execute_process(COMMAND ${SEMIEX_LLVM_CONFIG} --link-shared --${query}
                    OUTPUT_VARIABLE llvm_${query} OUTPUT_STRIP_TRAILING_WHITESPACE)
  endforeach()
endif()
if(EXISTS "${llvm_includedir}/llvm-c/LLJIT.h" AND EXISTS "${llvm_libfiles}")
  target_sources(semiex_io PRIVATE semiex/formula/native_code_llvm.cpp)
  target_include_directories(semiex_io SYSTEM PRIVATE ${llvm_includedir})
  target_link_libraries(semiex_io PRIVATE ${llvm_libfiles})
else()
  message(STATUS "semiex: no JIT; formulas will be interpreted")
  target_sources(semiex_io PRIVATE semiex/formula/native_code_absent.cpp)
endif()

semiex_sources(cli_sources cli)
add_executable(semiex_cli ${cli_sources})
set_target_properties(semiex_cli PROPERTIES OUTPUT_NAME semiex)
target_link_libraries(semiex_cli PRIVATE semiex_io)
target_compile_options(semiex_cli PRIVATE ${semiex_light_optimisation})

if(SEMIEX_TESTS)
  add_subdirectory(testing)
endif()

if(SEMIEX_FUZZER)
  add_executable(semiex-fuzz semiex/io/problem_file_fuzz.cpp)
  target_link_libraries(semiex-fuzz PRIVATE semiex_io -fsanitize=fuzzer)
endif()
