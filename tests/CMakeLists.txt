find_package(GTest REQUIRED)
find_package(fmt REQUIRED)
find_package(rapidcheck REQUIRED)

# Open MPI refuses root and more ranks than cores unless told; other MPIs ignore these settings.
set(DIAULOS_TEST_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
    OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive "RC_PARAMS=seed=20161 max_success=25")

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(diaulos_test_support STATIC ${support})
target_include_directories(diaulos_test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(diaulos_test_support PUBLIC diaulos GTest::gmock rapidcheck fmt::fmt)
# Tests spend their time in the library, and compile much faster without optimisation.
target_compile_options(diaulos_test_support PUBLIC -O0 -fopenmp-simd)
diaulos_enable_warnings(diaulos_test_support)

# Runs a layer's tests on some ranks. Further arguments go to GoogleTest.
function(diaulos_add_run layer ranks)
  add_test(NAME ${layer}.np${ranks}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                   $<TARGET_FILE:test_${layer}> ${ARGN})
  set_tests_properties(${layer}.np${ranks} PROPERTIES
                       PROCESSORS ${ranks} TIMEOUT 900 ENVIRONMENT "${DIAULOS_TEST_ENVIRONMENT}")
endfunction()

# Builds a layer's tests as one program, and runs it on 1 to 4 ranks.
function(diaulos_add_suite layer)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${layer} ${sources})
  target_link_libraries(test_${layer} PRIVATE diaulos_test_support)
  diaulos_enable_warnings(test_${layer})
  foreach(ranks RANGE 1 4)
    diaulos_add_run(${layer} ${ranks})
  endforeach()
endfunction()

foreach(layer core dense krylov graph io centrality edit)
  diaulos_add_suite(${layer})
endforeach()

# The smallest grids of ranks that are neither square nor a line: 2 × 3 and 3 × 2.
diaulos_add_run(graph 6 --gtest_filter=*EveryGrid*:Partition.*)

find_package(LibArchive REQUIRED)
find_package(nlohmann_json REQUIRED)
target_link_libraries(test_io PRIVATE LibArchive::LibArchive nlohmann_json::nlohmann_json)

diaulos_find_optional_package(ThyraTpetraAdapters thyra)
if(thyra)
  target_link_libraries(test_krylov PRIVATE ${thyra})
  target_compile_definitions(test_krylov PRIVATE DIAULOS_HAS_THYRA)
endif()
if(TARGET diaulos_multigrid)
  target_compile_definitions(test_krylov PRIVATE $<TARGET_PROPERTY:diaulos_multigrid,COMPILE_DEFINITIONS>)
endif()

add_subdirectory(campaign)
add_subdirectory(fuzz)
add_subdirectory(package)

add_test(NAME krylov.failure_on_one_rank
         COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 ${MPIEXEC_PREFLAGS}
                 $<TARGET_FILE:test_krylov> --gtest_also_run_disabled_tests
                 --gtest_filter=*AFailureBeforeTheOperatorsOwnExchange)
set_tests_properties(krylov.failure_on_one_rank PROPERTIES TIMEOUT 120
                     PASS_REGULAR_EXPRESSION "turned inside out" ENVIRONMENT "${DIAULOS_TEST_ENVIRONMENT}")
