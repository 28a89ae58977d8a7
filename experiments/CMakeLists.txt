# What the reproduction and the benchmarks both write their reports with.
set(shared common.cpp report/machine.cpp report/report.cpp)
list(TRANSFORM shared PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
add_library(semiex_report STATIC ${shared})
target_include_directories(semiex_report PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(semiex_report
                           PRIVATE SEMIEX_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
target_link_libraries(semiex_report PUBLIC semiex_output Threads::Threads)

semiex_sources(sources ${CMAKE_CURRENT_SOURCE_DIR} paper studies report)
list(REMOVE_ITEM sources ${shared})
add_executable(semiex-reproduce ${sources})
target_link_libraries(semiex-reproduce PRIVATE semiex_report semiex_properties semiex_command_line)
foreach(target semiex_report semiex-reproduce)
  target_compile_options(${target} PRIVATE ${semiex_light_optimisation})
  semiex_with_precompiled_core(${target})
  semiex_in_batches(${target})
endforeach()

if(SEMIEX_BENCHMARKS)
  add_subdirectory(bench)
endif()
