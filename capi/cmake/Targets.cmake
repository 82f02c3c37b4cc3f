# The imported targets, from DEMON_LIBRARIES and DEMON_HEADERS. A DLL is in DEMON_PROGRAMS.
include("${CMAKE_CURRENT_LIST_DIR}/System.cmake")
add_library(demon::demon STATIC IMPORTED ${DEMON_SCOPE})
set_target_properties(demon::demon PROPERTIES
  IMPORTED_LOCATION "${DEMON_LIBRARIES}/libdemon.a"
  INTERFACE_INCLUDE_DIRECTORIES "${DEMON_HEADERS}"
  INTERFACE_LINK_LIBRARIES "${DEMON_NEEDS}"
  INTERFACE_LINK_OPTIONS "LINKER:${DEMON_DROP_UNUSED}")

if(DEMON_SHARED)
  add_library(demon::shared SHARED IMPORTED ${DEMON_SCOPE})
  set_target_properties(demon::shared PROPERTIES
    IMPORTED_LOCATION "${DEMON_LIBRARIES}/${DEMON_SHARED}"
    INTERFACE_INCLUDE_DIRECTORIES "${DEMON_HEADERS}")
endif()
if(DEMON_SYSTEM STREQUAL "windows")
  set_target_properties(demon::shared PROPERTIES
    IMPORTED_LOCATION "${DEMON_PROGRAMS}/${DEMON_SHARED}"
    IMPORTED_IMPLIB "${DEMON_LIBRARIES}/libdemon.dll.a")
elseif(DEMON_SYSTEM STREQUAL "macos")
  set_target_properties(demon::shared PROPERTIES IMPORTED_SONAME "@rpath/${DEMON_SHARED}")
elseif(DEMON_SHARED)
  set_target_properties(demon::shared PROPERTIES IMPORTED_SONAME "${DEMON_SHARED}")
endif()
