# The two programs that tell Coq what the C++ side says. They need only the header-only core, so
# this is a project of its own, and `make proof` builds nothing else.
cmake_minimum_required(VERSION 3.25)
project(semiex_proof LANGUAGES CXX)

add_subdirectory(../.. core)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
foreach(program flows ledger)
  add_executable(${program} ${program}.cpp)
  target_include_directories(${program} PRIVATE ../..)
  target_link_libraries(${program} PRIVATE semiex::semiex)
  target_compile_options(${program} PRIVATE -Wall -Wextra -Wpedantic -Wconversion -Wshadow
                                            -Wold-style-cast -Wno-sign-conversion)
endforeach()
