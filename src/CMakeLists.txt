# The files of some folders, apart from the tests that sit among them.
function(semiex_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  list(FILTER files EXCLUDE REGEX "_(test|fuzz)\\.cpp$|/(native_code_llvm|native_code_absent|operations|special_functions)\\.cpp$")
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

add_library(semiex_methods_anywhere STATIC semiex/compiled/methods.cpp semiex/formula/special_functions.cpp)
# Boost.Math is slow to optimise, and spends its time in libm and MPFR.
set_source_files_properties(semiex/formula/special_functions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "${semiex_light_optimisation}")
target_link_libraries(semiex_methods_anywhere PUBLIC semiex_options $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)

# The integrators and the operations of formulas, as a shared library that is linked once more for each
# level of x86-64. The dynamic loader takes the best one in glibc-hwcaps/ that the processor can run.
function(semiex_methods_library target folder)
  add_library(${target} SHARED semiex/compiled/in_lanes.cpp semiex/formula/operations.cpp)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME semiex-methods
                                             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/${folder})
  semiex_in_batches(${target})
  target_compile_options(${target} PRIVATE ${ARGN})
  # Or the program's own copy of an inline function would displace the vectorised one.
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions)
  # An archive comes after the objects, whose definitions then win.
  target_link_libraries(${target} PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,semiex_methods_anywhere>)
endfunction()

if(SEMIEX_SANITIZERS)
  # Unoptimised and instrumented, the inner loops would make the tests take many minutes.
  target_compile_options(semiex_methods_anywhere PRIVATE -O1)
  semiex_methods_library(semiex_methods . -O1)
elseif(SEMIEX_ALL_LEVELS OR NOT semiex_levels)
  semiex_methods_library(semiex_methods . $<$<CONFIG:Release>:-O3>)
else()
  # Only the fall-back of a local build.
  semiex_methods_library(semiex_methods . ${semiex_light_optimisation})
endif()
foreach(level IN LISTS semiex_levels)
  semiex_methods_library(semiex_methods_${level} glibc-hwcaps/${level} $<$<CONFIG:Release>:-O3>)
  semiex_target_level(semiex_methods_${level} ${level})
  add_dependencies(semiex_methods semiex_methods_${level})
endforeach()

# The rest of the core's instances. They bring the precompiled header.
add_library(semiex_precompiled OBJECT semiex/compiled/analyses.cpp)
target_link_libraries(semiex_precompiled PRIVATE semiex_options fmt::fmt)
target_compile_options(semiex_precompiled PRIVATE ${semiex_light_optimisation})
if(semiex_precompiles)
  target_precompile_headers(semiex_precompiled PRIVATE semiex/compiled/precompiled.hpp)
endif()

# semiex::tasks. Being shared, it keeps its own dependencies from the programs that use it.
semiex_sources(task_sources semiex/formula semiex/problem semiex/symmetry semiex/task)
add_library(semiex_tasks SHARED ${task_sources})
add_library(semiex::tasks ALIAS semiex_tasks)
set_target_properties(semiex_tasks PROPERTIES OUTPUT_NAME semiex-tasks EXPORT_NAME tasks DEFINE_SYMBOL ""
                                              SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
math(EXPR boost_version "${Boost_VERSION_MAJOR} * 100000 + ${Boost_VERSION_MINOR} * 100 + ${Boost_VERSION_PATCH}")
target_compile_definitions(semiex_tasks INTERFACE ${semiex_alignment}
                                                  SEMIEX_DETAIL_BOOST_VERSION=${boost_version})
target_include_directories(semiex_tasks SYSTEM PRIVATE ${SEMIEX_TOML_INCLUDE_DIR} ${SEMIEX_FLINT_INCLUDE_DIR})
target_link_options(semiex_tasks PRIVATE LINKER:-Bsymbolic-functions)
target_link_libraries(semiex_tasks PUBLIC semiex semiex_methods
                                   PRIVATE semiex_options semiex_precompiled fmt::fmt Threads::Threads
                                           ${SEMIEX_FLINT_LIBRARY})
if(TARGET semiex_llvm)
  target_sources(semiex_tasks PRIVATE semiex/formula/native_code_llvm.cpp)
  target_link_libraries(semiex_tasks PRIVATE semiex_llvm)
else()
  target_sources(semiex_tasks PRIVATE semiex/formula/native_code_absent.cpp)
endif()
semiex_in_groups(semiex_tasks
  parsing "formula/(advice|functions|lexer|scope|source|syntax|unicode)"
  expanding "formula/(constant_values|culprit|definitions|expansion.*)"
  graph "formula/(derivative|graph|lookout|native_code_.*|native_plan|program|routine)"
  settings "problem/settings.*"
  starts "problem/(line_reader|starts.*)"
  ensemble "task/(checkpoint_format|ensemble|thread_crew)"
  words "task/(post_mortem|replay|warnings)"
  reading "problem/(assignments|destination|initial_values|plot_axes|problem_file|problem_reader|toml_masking|variables)"
  exact "symmetry/(basis|completeness|exact_.*|polynomial_text|residue_model)"
  numerical "symmetry/(energy_level|jumps|landmark|numerical_search|probe|real_formulas|screen)"
  search "task/(invariants|survey)|symmetry/(search|verdict|written_out)")
# FLINT's macros must reach no other file.
set_property(SOURCE semiex/symmetry/prime_field.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
# It factors a large matrix.
set_source_files_properties(semiex/symmetry/dense_solvers.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)

# What the project's own programs link to.
add_library(semiex_compiled INTERFACE)
target_link_libraries(semiex_compiled INTERFACE semiex_options semiex_tasks semiex_methods fmt::fmt)

semiex_sources(output_sources semiex/output)
add_library(semiex_output STATIC ${output_sources})
target_include_directories(semiex_output SYSTEM PRIVATE ${SEMIEX_GNUPLOT_INCLUDE_DIR})
target_link_libraries(semiex_output PUBLIC semiex_compiled nlohmann_json::nlohmann_json
                                    PRIVATE Boost::filesystem Boost::iostreams)

semiex_in_groups(semiex_output
  writing "console|figure|output_file|process|table"
  results "chaos_plot|csv_file|destinations|ensemble_.*|run_outputs|run_plot|summary")

add_library(semiex_command_line STATIC cli/command_line.cpp)
target_link_libraries(semiex_command_line PUBLIC semiex_output PRIVATE CLI11::CLI11)
target_compile_options(semiex_command_line PRIVATE -O0)

add_library(semiex_commands STATIC cli/program.cpp cli/commands.cpp)
target_link_libraries(semiex_commands PUBLIC semiex_command_line)
semiex_in_batches(semiex_commands)

add_executable(semiex_cli cli/main.cpp)
set_target_properties(semiex_cli PROPERTIES OUTPUT_NAME semiex)
target_link_libraries(semiex_cli PRIVATE semiex_commands)

if(SEMIEX_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_executable(semiex-mpi cli/mpi_main.cpp)
  target_link_libraries(semiex-mpi PRIVATE semiex_commands MPI::MPI_CXX)
  target_compile_options(semiex-mpi PRIVATE ${semiex_light_optimisation})
endif()

foreach(target semiex_tasks semiex_output semiex_commands semiex_cli)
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
