# Installs the library as a relocatable CMake package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Diaulos)
get_target_property(diaulos_library_type diaulos TYPE)

install(TARGETS diaulos EXPORT DiaulosTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/diaulos TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)
install(EXPORT DiaulosTargets NAMESPACE Diaulos:: DESTINATION ${package_folder})

configure_file(${CMAKE_CURRENT_LIST_DIR}/DiaulosConfig.cmake.in DiaulosConfig.cmake @ONLY)
write_basic_package_version_file(DiaulosConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/DiaulosConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/DiaulosConfigVersion.cmake
              ${CMAKE_CURRENT_LIST_DIR}/DiaulosTrilinos.cmake
        DESTINATION ${package_folder})
