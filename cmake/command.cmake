# The hfvoice command. All but main() is a static library, so that tests can reach it.
pkg_check_modules(COMMAND REQUIRED IMPORTED_TARGET
                  sndfile portaudio-2.0 SoapySDR cairo libpng ncursesw speexdsp libcjson)

hfv_sources(command_sources radio apps)
list(FILTER command_sources EXCLUDE REGEX "/apps/(main|manual/[a-z_]+)\\.c$")
add_library(hfvoice_command STATIC ${command_sources})
target_compile_definitions(hfvoice_command PUBLIC _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_link_libraries(hfvoice_command PUBLIC hfvoice_static PkgConfig::COMMAND ${CMAKE_DL_LIBS})

# Hamlib is loaded by this name when it is needed. Only its headers are used here: it exports a
# copy of cJSON, which the linker would take in place of the real one.
pkg_check_modules(HAMLIB REQUIRED hamlib)
target_include_directories(hfvoice_command SYSTEM PUBLIC ${HAMLIB_INCLUDEDIR})
string(REGEX MATCH "^[0-9]+" hamlib_major "${HAMLIB_VERSION}")
set_source_files_properties(radio/ptt/hamlib_library.c PROPERTIES
                            COMPILE_DEFINITIONS HFV_HAMLIB_SONAME="libhamlib.so.${hamlib_major}")
target_link_options(hfvoice_command INTERFACE LINKER:--as-needed)

# The demo's sentence is compiled in, so that the installed command needs no files.
set(sentence ${PROJECT_SOURCE_DIR}/apps/demo/sentence.ulaw)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sentence})
file(READ ${sentence} sentence_hex HEX)
string(REGEX REPLACE "(..)" "0x\\1,\n" sentence_bytes ${sentence_hex})
file(CONFIGURE OUTPUT generated/demo_sentence.inc CONTENT "${sentence_bytes}")
set_source_files_properties(apps/demo/sentence.c PROPERTIES
                            INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)

include(cmake/web.cmake)

add_executable(hfvoice apps/main.c)
target_link_libraries(hfvoice PRIVATE hfvoice_command)
target_compile_options(hfvoice_command PRIVATE ${HFV_STRICT_WARNINGS})
target_compile_options(hfvoice PRIVATE ${HFV_STRICT_WARNINGS})

# The manual page and bash completion are written by a program, which a cross-build may not be
# able to run.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  hfv_sources(manual_sources apps/manual)
  add_executable(write_manual ${manual_sources})
  target_link_libraries(write_manual PRIVATE hfvoice_command)
  target_compile_options(write_manual PRIVATE ${HFV_STRICT_WARNINGS})
  add_custom_command(OUTPUT hfvoice.1 hfvoice.bash DEPENDS write_manual
                     COMMAND write_manual hfvoice.1 hfvoice.bash)
  add_custom_target(manual ALL DEPENDS hfvoice.1 hfvoice.bash)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/archive_page.cmake)
