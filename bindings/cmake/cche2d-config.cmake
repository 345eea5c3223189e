# find_package(cche2d) gives the target cche2d::cche2d. Fortran programs also compile the file
# that cche2d_FORTRAN_SOURCE names.
get_filename_component(_cche2d_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(cche2d_FORTRAN_SOURCE "${_cche2d_prefix}/include/cche2d.f90")

if(NOT TARGET cche2d::cche2d)
  add_library(cche2d::cche2d SHARED IMPORTED)
  set_target_properties(cche2d::cche2d PROPERTIES
    IMPORTED_LOCATION "${_cche2d_prefix}/lib/${CMAKE_SHARED_LIBRARY_PREFIX}cche2d${CMAKE_SHARED_LIBRARY_SUFFIX}"
    INTERFACE_INCLUDE_DIRECTORIES "${_cche2d_prefix}/include")
endif()
unset(_cche2d_prefix)
