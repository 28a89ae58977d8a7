# What the reproduction and the benchmarks both write their reports with.
set(shared common.cpp machine.cpp report.cpp)
list(TRANSFORM shared PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
add_library(semiex_report STATIC ${shared})
target_compile_definitions(semiex_report
                           PRIVATE SEMIEX_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
target_link_libraries(semiex_report PUBLIC semiex_io Threads::Threads)

semiex_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
list(REMOVE_ITEM sources ${shared})
add_executable(semiex-reproduce ${sources})
target_link_libraries(semiex-reproduce PRIVATE semiex_report semiex_properties)
target_compile_options(semiex-reproduce PRIVATE ${semiex_light_optimisation})

if(SEMIEX_BENCHMARKS)
  add_subdirectory(bench)
endif()
