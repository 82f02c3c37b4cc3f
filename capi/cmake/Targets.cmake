# The imported targets, from DEMON_LIBRARIES and DEMON_HEADERS. A DLL is in DEMON_PROGRAMS.
include("${CMAKE_CURRENT_LIST_DIR}/System.cmake")
if((MSVC OR CMAKE_C_SIMULATE_ID STREQUAL "MSVC" OR CMAKE_CXX_SIMULATE_ID STREQUAL "MSVC") AND DEMON_RUST_TARGET MATCHES "-gnu")
  # MSVC's linker cannot take MinGW's static library, so both targets are the DLL.
  set(DEMON_IMPORTS demon.lib)
  add_library(demon::demon INTERFACE IMPORTED ${DEMON_SCOPE})
  set_target_properties(demon::demon PROPERTIES INTERFACE_LINK_LIBRARIES demon::shared)
else()
  add_library(demon::demon STATIC IMPORTED ${DEMON_SCOPE})
  set_target_properties(demon::demon PROPERTIES
    IMPORTED_LOCATION "${DEMON_LIBRARIES}/${DEMON_STATIC}"
    INTERFACE_INCLUDE_DIRECTORIES "${DEMON_HEADERS}"
    INTERFACE_LINK_LIBRARIES "${DEMON_NEEDS}"
    INTERFACE_LINK_OPTIONS "LINKER:${DEMON_DROP_UNUSED}")
endif()

if(DEMON_SHARED)
  add_library(demon::shared SHARED IMPORTED ${DEMON_SCOPE})
  set_target_properties(demon::shared PROPERTIES
    IMPORTED_LOCATION "${DEMON_LIBRARIES}/${DEMON_SHARED}"
    INTERFACE_INCLUDE_DIRECTORIES "${DEMON_HEADERS}")
endif()
if(DEMON_SYSTEM STREQUAL "windows")
  set_target_properties(demon::shared PROPERTIES
    IMPORTED_LOCATION "${DEMON_PROGRAMS}/${DEMON_SHARED}"
    IMPORTED_IMPLIB "${DEMON_LIBRARIES}/${DEMON_IMPORTS}")
elseif(DEMON_SYSTEM STREQUAL "macos")
  set_target_properties(demon::shared PROPERTIES IMPORTED_SONAME "@rpath/${DEMON_SHARED}")
elseif(DEMON_SHARED)
  set_target_properties(demon::shared PROPERTIES IMPORTED_SONAME "${DEMON_SHARED}")
endif()
