find_package(fmt REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "nanobind is missing: ${Python_EXECUTABLE} -m pip install nanobind")
endif()

# A comparison's page is the one that the command writes.
set(command ${PROJECT_SOURCE_DIR}/apps/diaulos)
file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp ${command}/report/*.cpp)
if(SKBUILD_SABI_COMPONENT)  # The wheel is to serve later versions of Python too.
  set(stable_abi STABLE_ABI)
endif()
nanobind_add_module(diaulos_python ${stable_abi} NB_SUPPRESS_WARNINGS
                    ${sources} ${command}/output/text.cpp)
target_include_directories(diaulos_python PRIVATE ${command})
target_link_libraries(diaulos_python PRIVATE diaulos fmt::fmt)
diaulos_enable_warnings(diaulos_python)
option(DIAULOS_BUNDLED_OPENBLAS "The module has an OpenBLAS to itself, and keeps it to one thread" OFF)
mark_as_advanced(DIAULOS_BUNDLED_OPENBLAS)
if(DIAULOS_BUNDLED_OPENBLAS)
  target_compile_definitions(diaulos_python PRIVATE DIAULOS_BUNDLED_OPENBLAS)
endif()

# With python/ of the build folder on PYTHONPATH, the package can be used without installing it.
set(package ${PROJECT_BINARY_DIR}/python/diaulos)
set_target_properties(diaulos_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON
  UNITY_BUILD ${DIAULOS_BATCHED_BUILD} UNITY_BUILD_BATCH_SIZE 0)
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS diaulos/*.py)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()

install(TARGETS diaulos_python LIBRARY DESTINATION diaulos COMPONENT python EXCLUDE_FROM_ALL)
if(SKBUILD AND DIAULOS_BUILD_COMMAND)
  install(TARGETS diaulos_command RUNTIME DESTINATION diaulos/bin COMPONENT python EXCLUDE_FROM_ALL)
endif()

if(DIAULOS_BUILD_TESTS AND DIAULOS_BUILD_COMMAND)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/python ${PROJECT_BINARY_DIR}/tests/python)
endif()
