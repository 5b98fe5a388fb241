find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(diaulos_command ${sources})
set_target_properties(diaulos_command PROPERTIES OUTPUT_NAME diaulos)
target_include_directories(diaulos_command PRIVATE .)
target_link_libraries(diaulos_command PRIVATE
                      diaulos CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
diaulos_enable_warnings(diaulos_command)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # The command spends its time in the library, and compiles much faster with less optimisation.
  target_compile_options(diaulos_command PRIVATE $<$<CONFIG:Release>:-O1>)
endif()

include(GNUInstallDirs)
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(diaulos_command PROPERTIES
                      INSTALL_RPATH $ORIGIN/${to_libraries} INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS diaulos_command)
