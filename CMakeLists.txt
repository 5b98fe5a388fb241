cmake_minimum_required(VERSION 3.21)
project(Diaulos VERSION 1.2.0 LANGUAGES CXX
        DESCRIPTION "Sparse Krylov matrix functions and digraph communicability on Trilinos")

option(DIAULOS_BUILD_COMMAND "Build the diaulos command" ${PROJECT_IS_TOP_LEVEL})
option(DIAULOS_BUILD_PYTHON "Build the Python package; needs nanobind" OFF)
option(DIAULOS_BUILD_TESTS "Build the tests" OFF)
option(DIAULOS_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(DIAULOS_BATCHED_BUILD "Compile each layer as one file; turn off to rebuild single files" ON)
option(DIAULOS_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

include(cmake/DiaulosBatches.cmake)
include(cmake/DiaulosTrilinos.cmake)
include(cmake/DiaulosWarnings.cmake)

if(DIAULOS_BUILD_TESTS)
  enable_testing()
endif()

add_subdirectory(src)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/DiaulosReference.cmake)
endif()

if(DIAULOS_BUILD_COMMAND)
  add_subdirectory(apps/diaulos)
endif()

if(DIAULOS_BUILD_PYTHON)
  add_subdirectory(apps/python)
endif()

if(DIAULOS_BUILD_BENCHMARKS)
  add_subdirectory(apps/benchmarks)
endif()

if(DIAULOS_BUILD_TESTS)
  add_subdirectory(tests)
  if(DIAULOS_BUILD_COMMAND)
    add_subdirectory(tests/cli)
  endif()
endif()

# The files with Belos and Anasazi are slow to optimise, and spend their time in other files' code.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_source_files_properties(src/linear/belos.cpp src/krylov/eigen/rightmost_eigenpair.cpp
                              TARGET_DIRECTORY diaulos PROPERTIES COMPILE_OPTIONS -O1)
endif()
foreach(target diaulos diaulos_command diaulos_test_support
        test_dense test_krylov test_graph test_io test_centrality test_edit)
  diaulos_compile_in_batches(${target})
endforeach()
