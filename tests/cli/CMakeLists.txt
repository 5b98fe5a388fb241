# The system's interpreter comes first, as that is the one that Debian's pytest and SciPy are for.
find_program(DIAULOS_PYTHON python3 HINTS /usr/bin REQUIRED
             DOC "A Python with pytest and SciPy, for the command's tests")

file(GLOB suites CONFIGURE_DEPENDS test_*.py)
foreach(suite IN LISTS suites)
  cmake_path(GET suite STEM name)
  string(REGEX REPLACE "^test_" "cli." name ${name})
  add_test(NAME ${name} COMMAND ${DIAULOS_PYTHON} -B -m pytest -q ${suite})
  set_tests_properties(${name} PROPERTIES
    TIMEOUT 1200
    SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in "
    ENVIRONMENT "DIAULOS=$<TARGET_FILE:diaulos_command>;MPIEXEC=${MPIEXEC_EXECUTABLE}")
  if(name MATCHES "published")
    set_tests_properties(${name} PROPERTIES COST 100)  # The longest tests start first.
  endif()
endforeach()
