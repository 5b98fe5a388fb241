# The module with MueLu and Ifpack2, if Trilinos has them. They need some thirty more libraries, which
# a run loads only for its first iterative solve.
option(DIAULOS_WITH_MULTIGRID "Precondition with MueLu and Ifpack2, if Trilinos has them" ON)

# Sets `result` to what links a package of the Trilinos in use, or to nothing if it lacks the package.
function(diaulos_find_optional_package package result)
  set(libraries "")
  set(CMAKE_CXX_EXTENSIONS OFF)  # Or Kokkos warns.
  find_package(${package} CONFIG QUIET PATHS ${Trilinos_DIR}/../${package} NO_DEFAULT_PATH)
  mark_as_advanced(${package}_DIR)
  if(TARGET ${package}::all_libs)
    set(libraries ${package}::all_libs)
  elseif(${package}_FOUND)
    foreach(name IN LISTS ${package}_LIBRARIES)
      find_library(DIAULOS_LIBRARY_${name} ${name} HINTS ${${package}_LIBRARY_DIRS} REQUIRED)
      mark_as_advanced(DIAULOS_LIBRARY_${name})
      list(APPEND libraries ${DIAULOS_LIBRARY_${name}})
    endforeach()
  endif()
  set(${result} ${libraries} PARENT_SCOPE)
endfunction()

# With a static Trilinos the module would have a second Kokkos of its own.
if(DIAULOS_WITH_MULTIGRID AND Trilinos_BUILD_SHARED_LIBS)
  diaulos_find_optional_package(Ifpack2 diaulos_ifpack2)
  diaulos_find_optional_package(MueLu diaulos_muelu)
endif()
if(NOT diaulos_ifpack2)
  message(STATUS "Diaulos is built without MueLu and Ifpack2, which it needs as shared libraries, "
                 "and will precondition with the diagonal")
  return()
endif()

add_library(diaulos_multigrid MODULE linear/module/preconditioners.cpp)
# From version 15 GCC refuses a fault in a template of Trilinos 13.2 that is never instantiated.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 15)
  target_compile_options(diaulos_multigrid PRIVATE -Wno-template-body)
endif()
target_compile_features(diaulos_multigrid PRIVATE cxx_std_17)
target_include_directories(diaulos_multigrid PRIVATE
                           ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
if(diaulos_muelu)
  target_link_libraries(diaulos_multigrid PRIVATE ${diaulos_muelu})
  target_compile_definitions(diaulos_multigrid PRIVATE DIAULOS_HAS_MUELU)
else()
  message(STATUS "Diaulos is built without MueLu, and will precondition symmetric systems "
                 "with the diagonal")
endif()
target_link_libraries(diaulos_multigrid PRIVATE ${diaulos_ifpack2} Diaulos::trilinos)
set_target_properties(diaulos_multigrid PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib INSTALL_RPATH_USE_LINK_PATH ON
  VISIBILITY_INLINES_HIDDEN ON)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(diaulos_multigrid PRIVATE -O1)  # The time is spent in Trilinos' libraries.
endif()
diaulos_enable_warnings(diaulos_multigrid)
add_dependencies(diaulos diaulos_multigrid)
install(TARGETS diaulos_multigrid LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(TARGETS diaulos_multigrid LIBRARY DESTINATION diaulos COMPONENT python EXCLUDE_FROM_ALL)
