file(GLOB_RECURSE core_tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/semiex/*_test.cpp)
file(GLOB command_tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/cli/*_test.cpp
     ${PROJECT_SOURCE_DIR}/experiments/*_test.cpp)
if(SEMIEX_SANITIZERS)
  # This one replaces malloc, as the sanitizer does.
  list(FILTER core_tests EXCLUDE REGEX "allocation_test")
  # These repeat, at a size that would take minutes here, what others do.
  set(only_light TEST_FILTER "-Reproduce.Quick*:*HundredThousand*:*InEveryExample*")
endif()

add_executable(semiex-tests main.cpp support.cpp ${core_tests} ${command_tests})
target_link_libraries(semiex-tests PRIVATE semiex_io rapidcheck GTest::gmock)
target_compile_definitions(semiex-tests PRIVATE SEMIEX_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                SEMIEX_BINARY_DIR="${PROJECT_BINARY_DIR}")
# The tests spend their time in the compiled library, so their own code need not be fast.
target_compile_options(semiex-tests PRIVATE -O0)
add_dependencies(semiex-tests semiex_cli semiex-reproduce)
gtest_discover_tests(semiex-tests ${only_light} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST)

if(NOT SEMIEX_SANITIZERS)
  foreach(way find_package FetchContent)
    add_test(NAME Package.${way} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/use-from-another-project ${way}
                                         ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(Package.${way} PROPERTIES COST 100)
  endforeach()
  add_test(NAME Manual.ExamplesWork COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/check-manual
                                            ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endif()

# The manual's programs. They use the compiled instances, which only saves compile time; the tests
# named Package build them as a user does.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/examples/*.cpp)
foreach(example IN LISTS examples)
  get_filename_component(name ${example} NAME_WE)
  add_executable(example-${name} ${example})
  target_link_libraries(example-${name} PRIVATE semiex_compiled)
  target_compile_options(example-${name} PRIVATE -O0 -include semiex/compiled/instances.hpp)
  add_test(NAME Example.${name} COMMAND example-${name})
endforeach()
