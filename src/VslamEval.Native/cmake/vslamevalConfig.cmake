# find_package(vslameval), then target_link_libraries(... vslameval::vslameval)
if(NOT TARGET vslameval::vslameval)
  get_filename_component(_vslameval_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  add_library(vslameval::vslameval SHARED IMPORTED)
  set_target_properties(vslameval::vslameval PROPERTIES
    IMPORTED_LOCATION "${_vslameval_prefix}/lib/libvslameval${CMAKE_SHARED_LIBRARY_SUFFIX}"
    INTERFACE_INCLUDE_DIRECTORIES "${_vslameval_prefix}/include")
  unset(_vslameval_prefix)
endif()
