# The imported targets, from DEMON_LIBRARIES and DEMON_HEADERS.
add_library(demon::demon STATIC IMPORTED ${DEMON_SCOPE})
set_target_properties(demon::demon PROPERTIES
  IMPORTED_LOCATION "${DEMON_LIBRARIES}/libdemon.a"
  INTERFACE_INCLUDE_DIRECTORIES "${DEMON_HEADERS}"
  INTERFACE_LINK_OPTIONS "LINKER:--gc-sections")
if(NOT DEMON_RUST_TARGET)
  set_target_properties(demon::demon PROPERTIES INTERFACE_LINK_LIBRARIES "m;pthread;dl")
  add_library(demon::shared SHARED IMPORTED ${DEMON_SCOPE})
  set_target_properties(demon::shared PROPERTIES
    IMPORTED_LOCATION "${DEMON_LIBRARIES}/libdemon.so.1"
    IMPORTED_SONAME libdemon.so.1
    INTERFACE_INCLUDE_DIRECTORIES "${DEMON_HEADERS}")
endif()
