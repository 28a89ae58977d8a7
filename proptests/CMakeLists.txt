# The properties need no test framework, since the ledger of semiex-reproduce runs them too.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "rapidcheck_main")
add_library(semiex_properties STATIC ${sources})
target_include_directories(semiex_properties PUBLIC .)
target_link_libraries(semiex_properties PUBLIC semiex_compiled)

if(SEMIEX_TESTS)
  add_executable(semiex-proptests rapidcheck_main.cpp)
  target_link_libraries(semiex-proptests PRIVATE semiex_properties rapidcheck GTest::gtest)
  gtest_discover_tests(semiex-proptests PROPERTIES LABELS property DISCOVERY_MODE PRE_TEST)
endif()
