# Compiles against an old glibc, and finds nothing of the system's. WHEEL_FOLDER, in the environment,
# is the folder of scripts/build-wheel.
set(tools $ENV{WHEEL_FOLDER}/tools)
set(CMAKE_C_COMPILER ${tools}/bin/gcc)
set(CMAKE_CXX_COMPILER ${tools}/bin/g++)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set(CMAKE_FIND_ROOT_PATH $ENV{WHEEL_FOLDER})
set(CMAKE_PREFIX_PATH $ENV{WHEEL_FOLDER}/static ${tools})
foreach(kind INCLUDE LIBRARY PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)

# With all of these set, CMake does not ask the system's mpicxx.
set(MPI_CXX_COMPILER_INCLUDE_DIRS $ENV{WHEEL_FOLDER}/python/include CACHE PATH "")
set(MPI_CXX_HEADER_DIR $ENV{WHEEL_FOLDER}/python/include CACHE PATH "")
set(MPI_CXX_LIB_NAMES mpi CACHE STRING "")
set(MPI_mpi_LIBRARY $ENV{WHEEL_FOLDER}/python/lib/libmpi.so.12 CACHE FILEPATH "")

# A wheel may count on the system's Expat, but that may be older than these headers.
set(EXPAT_LIBRARY ${tools}/lib/libexpat.a CACHE FILEPATH "")
# The static libarchive leaves this to its users.
set(CMAKE_CXX_STANDARD_LIBRARIES ${tools}/lib/liblzma.so CACHE STRING "")

# An old system's libstdc++ lacks what C++17 needs. MPICH's wheel may need a newer glibc than this one.
foreach(kind EXE MODULE SHARED)
  set(CMAKE_${kind}_LINKER_FLAGS_INIT "-static-libstdc++ -Wl,--allow-shlib-undefined,--gc-sections")
endforeach()
string(APPEND CMAKE_MODULE_LINKER_FLAGS_INIT " -Wl,--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map")
foreach(language C CXX)
  set(CMAKE_${language}_FLAGS_INIT "-ffunction-sections -fdata-sections")
endforeach()
