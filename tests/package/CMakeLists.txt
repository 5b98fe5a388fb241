find_program(DIAULOS_PYTHON python3 HINTS /usr/bin REQUIRED)

function(diaulos_add_python_test name)
  add_test(NAME ${name}
           COMMAND ${DIAULOS_PYTHON} -B -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(${name} PROPERTIES
    TIMEOUT 1200 ENVIRONMENT "DIAULOS_BUILD=${PROJECT_BINARY_DIR};MPIEXEC=${MPIEXEC_EXECUTABLE}")
endfunction()

diaulos_add_python_test(package)
set_tests_properties(package PROPERTIES PROCESSORS 2)
diaulos_add_python_test(layers)
diaulos_add_python_test(slurm)
diaulos_add_python_test(trilinos_targets)
if(DIAULOS_BUILD_COMMAND)
  diaulos_add_python_test(manual)
  diaulos_add_python_test(lone_runs)
endif()
