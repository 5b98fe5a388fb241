# Finds Trilinos and MPI, and offers them as the one target Diaulos::trilinos.
# Every difference between Trilinos versions that concerns the build is settled here.
if(TARGET Diaulos::trilinos)
  return()
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Trilinos REQUIRED COMPONENTS Tpetra Belos Anasazi)

add_library(Diaulos::trilinos INTERFACE IMPORTED GLOBAL)
target_link_libraries(Diaulos::trilinos INTERFACE MPI::MPI_CXX)

if(TARGET Tpetra::all_libs)
  target_link_libraries(Diaulos::trilinos INTERFACE
                        Tpetra::all_libs Belos::all_libs Anasazi::all_libs)
else()
  # Before Trilinos 14 there are only variables. Belos' and Anasazi's lists name adapters for
  # packages that need not be installed, so only their own libraries are taken.
  set(_diaulos_solvers ${Belos_LIBRARIES} ${Anasazi_LIBRARIES})
  list(FILTER _diaulos_solvers INCLUDE REGEX "^(trilinos_)?(belos|anasazi)(tpetra)?$")
  foreach(_diaulos_name IN LISTS _diaulos_solvers Tpetra_LIBRARIES)
    find_library(DIAULOS_LIBRARY_${_diaulos_name} ${_diaulos_name}
                 HINTS ${Trilinos_LIBRARY_DIRS} REQUIRED)
    mark_as_advanced(DIAULOS_LIBRARY_${_diaulos_name})
    target_link_libraries(Diaulos::trilinos INTERFACE ${DIAULOS_LIBRARY_${_diaulos_name}})
  endforeach()
  target_link_libraries(Diaulos::trilinos INTERFACE ${Tpetra_TPL_LIBRARIES})
  target_include_directories(Diaulos::trilinos INTERFACE ${Trilinos_INCLUDE_DIRS})
  if(Trilinos_CXX_COMPILER_FLAGS MATCHES "openmp")
    find_package(OpenMP REQUIRED COMPONENTS CXX)
    target_link_libraries(Diaulos::trilinos INTERFACE OpenMP::OpenMP_CXX)
  endif()
endif()
