find_package(GTest REQUIRED)
# Debian's python3-jsonschema is for the system's interpreter.
find_program(CASM_PYTHON python3 HINTS /usr/bin REQUIRED)
include_directories(.)

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit ${unit_sources})
target_link_libraries(unit PRIVATE casm_cli GTest::gtest)
target_compile_definitions(unit PRIVATE CASM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
casm_join_sources(unit)
# ThreadSanitizer crashes on stacks as deep as those of the limits, which use one thread anyway.
if(CASM_SANITIZE STREQUAL thread)
  set(unit_filter --gtest_filter=-Limits.*)
endif()
add_test(NAME unit COMMAND unit ${unit_filter})

file(GLOB_RECURSE differential_sources CONFIGURE_DEPENDS differential/*.cpp)
add_executable(differential ${differential_sources})
target_link_libraries(differential PRIVATE casm_verify Boost::headers)
# A trial has little time, so it gets more in a build that is slower.
set(slowdown 1)
if(CASM_SANITIZE OR CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(slowdown 8)
endif()
target_compile_definitions(
  differential PRIVATE CASM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CASM_SLOWDOWN=${slowdown})
casm_join_sources(differential)
add_test(NAME differential COMMAND differential 0 $<IF:$<CONFIG:Debug>,2000,600>)
add_test(NAME differential.temporal COMMAND differential --temporal 0 600)
add_test(NAME differential.unbounded COMMAND differential --unbounded 0 150)
add_test(NAME differential.refinement COMMAND differential --refinement 0 500)
add_test(NAME differential.mutants COMMAND differential --mutants 0 500)
add_test(NAME differential.reports COMMAND differential --reports 0 500)
add_test(NAME differential.arbitrary COMMAND differential --arbitrary 0 200)
add_test(NAME differential.machines COMMAND differential --machines 0 120)

file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(file ${cli_tests})
  cmake_path(GET file STEM name)
  add_test(NAME cli.${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli
           COMMAND ${CMAKE_COMMAND} -E env CASM_BMC=$<TARGET_FILE:casm-bmc>
                   ${CASM_PYTHON} -B -m unittest ${name})
endforeach()

# Every build compiles the target, so that it cannot rot. Only the fuzz preset links it.
add_library(fuzz_entry OBJECT fuzz/front.cpp)
target_link_libraries(fuzz_entry PUBLIC casm_interp)
if(CASM_SANITIZE MATCHES fuzzer)
  add_executable(fuzz-front)
  target_link_libraries(fuzz-front PRIVATE fuzz_entry)
  target_link_options(fuzz-front PRIVATE -fsanitize=fuzzer)
endif()

# The tests' own code is not where the time goes, and compiles faster this way.
set_property(TARGET unit differential APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O0>)
