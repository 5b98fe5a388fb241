# Replays each fuzz target's seeds. scripts/fuzz builds the same targets with libFuzzer.
add_library(diaulos_fuzz_replay OBJECT replay.cpp)

foreach(target graph checkpoint)
  add_executable(replay_${target} ${target}_fuzzer.cpp)
  target_include_directories(replay_${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(replay_${target} PRIVATE diaulos_fuzz_replay diaulos fmt::fmt)
  diaulos_enable_warnings(replay_${target})
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${target}/*)
  add_test(NAME fuzz.${target} COMMAND replay_${target} ${seeds})
endforeach()
