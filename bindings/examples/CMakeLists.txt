# cmake -S examples -B build -DCMAKE_PREFIX_PATH=<the distribution>, then cmake --build build
cmake_minimum_required(VERSION 3.16)
project(cche2d_examples C)
find_package(cche2d 0.1 REQUIRED)

foreach(name channel reservoir)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} cche2d::cche2d)
endforeach()

if(WIN32)
  # Windows looks for a DLL beside the program.
  add_custom_command(TARGET channel POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:cche2d::cche2d> $<TARGET_FILE_DIR:channel>)
endif()

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_executable(aquifer aquifer.f90 ${cche2d_FORTRAN_SOURCE})
  target_link_libraries(aquifer cche2d::cche2d)
endif()
