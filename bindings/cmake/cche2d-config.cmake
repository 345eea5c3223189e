# find_package(cche2d) gives the target cche2d::cche2d. Fortran programs also compile the file
# that cche2d_FORTRAN_SOURCE names.
get_filename_component(_cche2d_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(cche2d_FORTRAN_SOURCE "${_cche2d_prefix}/include/cche2d.f90")

if(NOT TARGET cche2d::cche2d)
  add_library(cche2d::cche2d SHARED IMPORTED)
  set_target_properties(cche2d::cche2d PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${_cche2d_prefix}/include")
  if(WIN32)
    # The names are the same for MinGW, whose own libraries start with "lib".
    set_target_properties(cche2d::cche2d PROPERTIES
      IMPORTED_LOCATION "${_cche2d_prefix}/lib/cche2d.dll"
      IMPORTED_IMPLIB "${_cche2d_prefix}/lib/cche2d.lib")
  else()
    set_target_properties(cche2d::cche2d PROPERTIES
      IMPORTED_LOCATION "${_cche2d_prefix}/lib/libcche2d${CMAKE_SHARED_LIBRARY_SUFFIX}")
  endif()
endif()
unset(_cche2d_prefix)
