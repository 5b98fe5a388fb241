find_package(benchmark REQUIRED)

add_executable(benchmark_kernel kernel.cpp)
target_link_libraries(benchmark_kernel PRIVATE diaulos benchmark::benchmark)
diaulos_enable_warnings(benchmark_kernel)

if(DIAULOS_BUILD_TESTS)
  # The program checks its products against Tpetra's before it times them.
  add_test(NAME benchmarks.kernel COMMAND benchmark_kernel 8 --benchmark_min_time=0.001)
  set_tests_properties(benchmarks.kernel PROPERTIES TIMEOUT 300)
endif()
