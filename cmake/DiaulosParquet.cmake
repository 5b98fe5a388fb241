# The plugin that reads Parquet, if Apache Arrow is there: as a CMake package, or in pyarrow's wheel.
option(DIAULOS_WITH_ARROW "Read Parquet files, if Apache Arrow is found" ON)
set(DIAULOS_PYARROW_DIR "" CACHE PATH "The folder of the pyarrow package, to take Arrow from")
if(NOT DIAULOS_WITH_ARROW OR SKBUILD)  # The Python package uses pyarrow itself.
  return()
endif()

if(DIAULOS_PYARROW_DIR)
  file(GLOB arrow_libraries ${DIAULOS_PYARROW_DIR}/libparquet.so.* ${DIAULOS_PYARROW_DIR}/libarrow.so.*)
  if(NOT arrow_libraries)
    message(FATAL_ERROR "DIAULOS_PYARROW_DIR is ${DIAULOS_PYARROW_DIR}, which has no libarrow")
  endif()
else()
  find_package(Parquet CONFIG QUIET)
  if(NOT Parquet_FOUND OR Parquet_VERSION VERSION_LESS 21)
    message(STATUS "Diaulos is built without Apache Arrow, and will refuse Parquet files")
    return()
  endif()
  set(arrow_libraries Parquet::parquet_shared)
endif()

add_library(diaulos_parquet MODULE io/parquet/plugin.cpp)
target_compile_features(diaulos_parquet PRIVATE cxx_std_20)
target_include_directories(diaulos_parquet PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
if(DIAULOS_PYARROW_DIR)
  target_include_directories(diaulos_parquet SYSTEM PRIVATE ${DIAULOS_PYARROW_DIR}/include)
endif()
target_link_libraries(diaulos_parquet PRIVATE ${arrow_libraries})
set_target_properties(diaulos_parquet PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib INSTALL_RPATH_USE_LINK_PATH ON
  INSTALL_RPATH "${DIAULOS_PYARROW_DIR}")
diaulos_enable_warnings(diaulos_parquet)
add_dependencies(diaulos diaulos_parquet)
install(TARGETS diaulos_parquet LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
