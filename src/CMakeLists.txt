# The files of some folders, apart from the tests that sit among them.
function(semiex_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  list(FILTER files EXCLUDE REGEX "_(test|fuzz)\\.cpp$|/(dense_inverse|feature_detector|formula_series|compiler_llvm|operations|operation_records|special_by_.*)\\.cpp$")
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

add_library(semiex_methods_anywhere STATIC semiex/compiled/methods.cpp semiex/compiled/processor_check.cpp
                                           semiex/formula/operation_records.cpp
                                           semiex/formula/special_by_arb.cpp semiex/formula/special_by_boost.cpp)
set_source_files_properties(semiex/formula/special_by_arb.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(DEFINED semiex_feature_of_${semiex_lowest_level})
  set_source_files_properties(
    semiex/compiled/processor_check.cpp
    PROPERTIES COMPILE_DEFINITIONS SEMIEX_PROCESSOR_FEATURE="${semiex_feature_of_${semiex_lowest_level}}")
endif()
target_include_directories(semiex_methods_anywhere SYSTEM PRIVATE ${SEMIEX_FLINT_INCLUDE_DIR})
target_link_libraries(semiex_methods_anywhere PUBLIC semiex_options $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>
                                              PRIVATE ${semiex_arb_libraries})
set(semiex_inner_optimisation $<$<CONFIG:Release>:-O3>)
if(SEMIEX_SANITIZERS)
  # Unoptimised and instrumented, the inner loops would make the tests take many minutes.
  set(semiex_inner_optimisation -O1)
  target_compile_options(semiex_methods_anywhere PRIVATE -O1)
endif()

# The integrators and the operations of formulas, as a shared library that is linked once for each level
# of x86-64. The dynamic loader takes the best one in glibc-hwcaps/ that the processor can run.
function(semiex_methods_library target level folder)
  add_library(semiex_lanes_${level} OBJECT semiex/compiled/in_lanes.cpp semiex/formula/operations.cpp
                                           semiex/formula/feature_detector.cpp semiex/formula/formula_series.cpp
                                           semiex/symmetry/dense_inverse.cpp)
  target_link_libraries(semiex_lanes_${level} PRIVATE semiex_options $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
  target_compile_options(semiex_lanes_${level} PRIVATE ${semiex_inner_optimisation})
  semiex_target_level(semiex_lanes_${level} ${level})
  semiex_in_batches(semiex_lanes_${level})

  add_library(${target} SHARED $<TARGET_OBJECTS:semiex_lanes_${level}>)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME semiex-methods SOVERSION ${semiex_binary_version}
                                             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${folder})
  # Or the program's own copy of an inline function would displace the vectorised one.
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions)
  # An archive comes after the objects, whose definitions then win.
  target_link_libraries(${target} PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,semiex_methods_anywhere>)
endfunction()

# Each release has files of its own, so that programs which are linked to the last one go on working.
set(semiex_binary_version ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
semiex_methods_library(semiex_methods ${semiex_lowest_level} .)
foreach(level IN LISTS semiex_higher_levels)
  semiex_methods_library(semiex_methods_${level} ${level} glibc-hwcaps/${level})
  add_dependencies(semiex_methods semiex_methods_${level})
endforeach()

# The rest of the core's instances. They bring the precompiled header.
add_library(semiex_precompiled OBJECT semiex/compiled/analyses.cpp)
target_link_libraries(semiex_precompiled PRIVATE semiex_options fmt::fmt)
target_compile_options(semiex_precompiled PRIVATE ${semiex_light_optimisation})
if(semiex_precompiles)
  target_precompile_headers(semiex_precompiled PRIVATE semiex/compiled/precompiled.hpp)
endif()

# Proofs. They see Arb's macros, and have inner loops of their own.
semiex_sources(certify_sources semiex/certify)
add_library(semiex_certify OBJECT ${certify_sources})
target_include_directories(semiex_certify SYSTEM PRIVATE ${SEMIEX_FLINT_INCLUDE_DIR})
target_link_libraries(semiex_certify PRIVATE semiex_options)
semiex_in_batches(semiex_certify)

# semiex::tasks. Being shared, it keeps its own dependencies from the programs that use it.
semiex_sources(task_sources semiex/formula semiex/identity semiex/referee semiex/problem semiex/symmetry
                            semiex/modified semiex/flow semiex/task)
add_library(semiex_tasks SHARED ${task_sources})
add_library(semiex::tasks ALIAS semiex_tasks)
set_target_properties(semiex_tasks PROPERTIES OUTPUT_NAME semiex-tasks EXPORT_NAME tasks DEFINE_SYMBOL ""
                                              SOVERSION ${semiex_binary_version})
math(EXPR boost_version "${Boost_VERSION_MAJOR} * 100000 + ${Boost_VERSION_MINOR} * 100 + ${Boost_VERSION_PATCH}")
target_compile_definitions(semiex_tasks INTERFACE ${semiex_alignment}
                                                  SEMIEX_DETAIL_BOOST_VERSION=${boost_version})
target_include_directories(semiex_tasks SYSTEM PRIVATE ${SEMIEX_TOML_INCLUDE_DIR} ${SEMIEX_FLINT_INCLUDE_DIR})
target_link_options(semiex_tasks PRIVATE LINKER:-Bsymbolic-functions)
target_link_libraries(semiex_tasks PUBLIC semiex semiex_methods
                                   PRIVATE semiex_options semiex_precompiled semiex_certify fmt::fmt
                                           Threads::Threads ${semiex_arb_libraries} ${CMAKE_DL_LIBS})
set(jit_module "")
if(TARGET semiex_llvm)
  add_library(semiex_jit MODULE semiex/formula/compiler_llvm.cpp)
  set_target_properties(semiex_jit PROPERTIES OUTPUT_NAME semiex-jit-${semiex_binary_version} DEFINE_SYMBOL "")
  target_link_libraries(semiex_jit PRIVATE semiex_options semiex_llvm fmt::fmt)
  target_compile_options(semiex_jit PRIVATE ${semiex_light_optimisation})
  semiex_with_precompiled_core(semiex_jit)
  add_dependencies(semiex_tasks semiex_jit)
  set(jit_module $<TARGET_FILE_NAME:semiex_jit>)
endif()
target_compile_definitions(semiex_tasks PRIVATE SEMIEX_JIT_MODULE="${jit_module}")
semiex_in_groups(semiex_tasks
  formula "formula/.*"
  referee "referee/.*"
  problem "problem/.*"
  symmetry "(identity|symmetry)/.*"
  modified "modified/.*"
  flow "flow/.*"
  task "task/.*")
# toml++ is built from its headers, with options of its own.
set_property(SOURCE semiex/problem/toml_document.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
# FLINT's macros must reach no other file.
set_property(SOURCE semiex/identity/prime_field.cpp semiex/flow/eigenvalues.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)

# What the project's own programs link to.
add_library(semiex_compiled INTERFACE)
target_link_libraries(semiex_compiled INTERFACE semiex_options semiex_tasks semiex_methods fmt::fmt)

semiex_sources(output_sources semiex/output)
add_library(semiex_output STATIC ${output_sources})
target_include_directories(semiex_output SYSTEM PRIVATE ${SEMIEX_GNUPLOT_INCLUDE_DIR})
target_link_libraries(semiex_output PUBLIC semiex_compiled nlohmann_json::nlohmann_json
                                    PRIVATE Boost::filesystem Boost::iostreams)

semiex_in_batches(semiex_output)

add_library(semiex_command_line STATIC cli/command_line.cpp)
target_link_libraries(semiex_command_line PUBLIC semiex_output PRIVATE CLI11::CLI11)
target_compile_options(semiex_command_line PRIVATE -O0)

add_library(semiex_commands STATIC cli/program.cpp cli/commands.cpp cli/syntax.cpp)
target_link_libraries(semiex_commands PUBLIC semiex_command_line)
semiex_in_batches(semiex_commands)

add_executable(semiex_cli cli/main.cpp)
set_target_properties(semiex_cli PROPERTIES OUTPUT_NAME semiex)
target_link_libraries(semiex_cli PRIVATE semiex_commands)

# What the Python package calls. Its interface is in the standard library's types alone, so that this
# build need know nothing of Python.
add_library(semiex_host SHARED EXCLUDE_FROM_ALL python/host.cpp)
set_target_properties(semiex_host PROPERTIES OUTPUT_NAME semiex-host DEFINE_SYMBOL "" SOVERSION ${semiex_binary_version})
target_link_options(semiex_host PRIVATE LINKER:-Bsymbolic-functions)
target_link_libraries(semiex_host PRIVATE semiex_commands)

if(SEMIEX_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_executable(semiex-mpi cli/mpi_main.cpp)
  target_link_libraries(semiex-mpi PRIVATE semiex_commands MPI::MPI_CXX)
  target_compile_options(semiex-mpi PRIVATE ${semiex_light_optimisation})
endif()

foreach(target semiex_tasks semiex_output semiex_commands semiex_cli semiex_host)
  target_compile_options(${target} PRIVATE ${semiex_light_optimisation})
  semiex_with_precompiled_core(${target})
endforeach()

if(SEMIEX_TESTS)
  add_subdirectory(testing)
endif()

if(SEMIEX_FUZZER)
  add_executable(semiex-fuzz semiex/problem/problem_file_fuzz.cpp)
  target_link_libraries(semiex-fuzz PRIVATE semiex_compiled -fsanitize=fuzzer)
endif()
