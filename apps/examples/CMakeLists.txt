# A project of its own, which uses Diaulos as any application would.
cmake_minimum_required(VERSION 3.21)
project(DiaulosExamples LANGUAGES CXX)

if(DIAULOS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Diaulos GIT_REPOSITORY ${DIAULOS_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Diaulos)
else()
  find_package(Diaulos 1.2 REQUIRED)
endif()

foreach(example score_matrix edit_graph matrix_free heat_equation reaction_diffusion finite_elements)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE Diaulos::diaulos)
endforeach()
