# Compiles a target's sources one folder at a time. Most of the time for a single file goes into
# Kokkos' headers, so this makes a full build several times faster. Private names must therefore
# differ within a folder. A file with compile options of its own is compiled alone.
function(diaulos_compile_in_batches target)
  if(NOT DIAULOS_BATCHED_BUILD OR NOT TARGET ${target})
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME batch)
    set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${batch})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()
