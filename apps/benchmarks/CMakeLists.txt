find_package(benchmark REQUIRED)
find_package(fmt REQUIRED)

add_executable(benchmark_kernel kernel.cpp)
target_link_libraries(benchmark_kernel PRIVATE diaulos benchmark::benchmark)
diaulos_enable_warnings(benchmark_kernel)

add_executable(benchmark_functions functions.cpp)
target_link_libraries(benchmark_functions PRIVATE diaulos)
target_compile_options(benchmark_functions PRIVATE -O1)
diaulos_enable_warnings(benchmark_functions)

add_executable(benchmark_stiff EXCLUDE_FROM_ALL stiff.cpp)
target_include_directories(benchmark_stiff PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(benchmark_stiff PRIVATE diaulos fmt::fmt)
target_compile_options(benchmark_stiff PRIVATE -O1)
diaulos_enable_warnings(benchmark_stiff)

add_library(collective_counter MODULE collective_counter.cpp)
target_link_libraries(collective_counter PRIVATE MPI::MPI_CXX)
set_target_properties(collective_counter PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
diaulos_enable_warnings(collective_counter)

if(DIAULOS_BUILD_TESTS)
  # The program checks its products against Tpetra's before it times them.
  add_test(NAME benchmarks.kernel COMMAND benchmark_kernel 8 --benchmark_min_time=0.001)
  set_tests_properties(benchmarks.kernel PROPERTIES TIMEOUT 300)
endif()
