# Random matrix-function problems against references in extended precision. docs/methods/functions.md
# says how to run the whole campaign; the tests take a slice of it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(campaign ${sources})
target_include_directories(campaign PRIVATE ..)
target_link_libraries(campaign PRIVATE diaulos fmt::fmt)
target_compile_options(campaign PRIVATE -O1)
diaulos_enable_warnings(campaign)
if(DIAULOS_BATCHED_BUILD)
  set_target_properties(campaign PROPERTIES UNITY_BUILD ON)
endif()

foreach(ranks 1 3)
  add_test(NAME campaign.np${ranks}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                   $<TARGET_FILE:campaign> ${ranks}00000 200)
  set_tests_properties(campaign.np${ranks} PROPERTIES
                       PROCESSORS ${ranks} TIMEOUT 900 ENVIRONMENT "${DIAULOS_TEST_ENVIRONMENT}")
endforeach()
