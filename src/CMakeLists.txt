set(diaulos_private_dependencies BZip2 EXPAT fmt LAPACK LibArchive TBB ZLIB)
foreach(dependency IN LISTS diaulos_private_dependencies)
  find_package(${dependency} REQUIRED)
endforeach()

# These have no CMake package that every system installs.
find_path(DIAULOS_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(DIAULOS_ZSTD_LIBRARY zstd REQUIRED)
find_path(DIAULOS_UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(DIAULOS_UTF8PROC_LIBRARY utf8proc REQUIRED)
option(DIAULOS_WITH_MATIO "Read MATLAB files, if libmatio is found" ON)
find_path(DIAULOS_MATIO_INCLUDE_DIR matio.h)
find_library(DIAULOS_MATIO_LIBRARY matio)
mark_as_advanced(DIAULOS_ZSTD_INCLUDE_DIR DIAULOS_ZSTD_LIBRARY DIAULOS_MATIO_INCLUDE_DIR
                 DIAULOS_MATIO_LIBRARY DIAULOS_UTF8PROC_INCLUDE_DIR DIAULOS_UTF8PROC_LIBRARY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(io/parquet/plugin|linear/module/preconditioners)\\.cpp$")
add_library(diaulos ${sources})
add_library(Diaulos::diaulos ALIAS diaulos)

target_compile_features(diaulos PUBLIC cxx_std_17)
target_include_directories(diaulos
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(diaulos
  PUBLIC Diaulos::trilinos
  PRIVATE BZip2::BZip2 EXPAT::EXPAT fmt::fmt LAPACK::LAPACK LibArchive::LibArchive TBB::tbb
          ZLIB::ZLIB ${DIAULOS_ZSTD_LIBRARY} ${DIAULOS_UTF8PROC_LIBRARY} ${CMAKE_DL_LIBS})
target_include_directories(diaulos SYSTEM PRIVATE
                           ${DIAULOS_ZSTD_INCLUDE_DIR} ${DIAULOS_UTF8PROC_INCLUDE_DIR})
if(DIAULOS_WITH_MATIO AND DIAULOS_MATIO_INCLUDE_DIR AND DIAULOS_MATIO_LIBRARY)
  target_link_libraries(diaulos PRIVATE ${DIAULOS_MATIO_LIBRARY})
  target_include_directories(diaulos SYSTEM PRIVATE ${DIAULOS_MATIO_INCLUDE_DIR})
  set_source_files_properties(io/formats/binary/matlab.cpp PROPERTIES
                              COMPILE_DEFINITIONS DIAULOS_HAS_MATIO)
else()
  message(STATUS "Diaulos is built without libmatio, and will refuse MATLAB files")
endif()
# Eigen has only headers, and one file uses them.
find_path(DIAULOS_EIGEN_INCLUDE_DIR Eigen/SparseCholesky PATH_SUFFIXES eigen3 REQUIRED)
mark_as_advanced(DIAULOS_EIGEN_INCLUDE_DIR)
target_include_directories(diaulos SYSTEM PRIVATE ${DIAULOS_EIGEN_INCLUDE_DIR})
set_source_files_properties(linear/sparse_pencil.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
include(${PROJECT_SOURCE_DIR}/cmake/DiaulosIconv.cmake)
diaulos_link_iconv(diaulos)
set_target_properties(diaulos PROPERTIES
  POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
set_source_files_properties(core/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS DIAULOS_VERSION="${PROJECT_VERSION}")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Honours `omp simd` in the vector kernels, without threads or the OpenMP library.
  target_compile_options(diaulos PRIVATE -fopenmp-simd)
endif()
diaulos_enable_warnings(diaulos)

include(${PROJECT_SOURCE_DIR}/cmake/DiaulosInstall.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/DiaulosParquet.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/DiaulosMultigrid.cmake)
# This puts the modules' folder on the run path of a program that links the static library.
target_link_directories(diaulos INTERFACE $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/lib>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_LIBDIR}>)
