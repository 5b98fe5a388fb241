set(diaulos_private_dependencies fmt LAPACK LibArchive pugixml ZLIB)
foreach(dependency IN LISTS diaulos_private_dependencies)
  find_package(${dependency} REQUIRED)
endforeach()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(diaulos ${sources})
add_library(Diaulos::diaulos ALIAS diaulos)

target_compile_features(diaulos PUBLIC cxx_std_17)
target_include_directories(diaulos
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(diaulos
  PUBLIC Diaulos::trilinos
  PRIVATE fmt::fmt LAPACK::LAPACK LibArchive::LibArchive pugixml::pugixml ZLIB::ZLIB)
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
