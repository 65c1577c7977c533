# The browser station: its server's libraries, and its page, which is compiled in.
pkg_check_modules(WEB REQUIRED IMPORTED_TARGET libwebsockets>=4.1 libcrypto>=3)
target_link_libraries(hfvoice_command PUBLIC PkgConfig::WEB)

file(GLOB page_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/apps/talk/web/page/*.*)
list(FILTER page_files INCLUDE REGEX "/[a-z]+\\.(html|css|js|svg)$")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
set(page_arrays "")
set(page_rows "")
foreach(path ${page_files})
  get_filename_component(name ${path} NAME)
  string(MAKE_C_IDENTIFIER ${name} array)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1,\n" bytes ${hex})
  string(APPEND page_arrays "static const unsigned char ${array}[] = {${bytes}};\n")
  string(APPEND page_rows "{\"/${name}\", ${array}, sizeof ${array}},\n")
endforeach()
file(CONFIGURE OUTPUT generated/web_page.inc
     CONTENT "${page_arrays}static const page_file page_files[] = {${page_rows}};\n")
set_source_files_properties(apps/talk/web/server/http.c PROPERTIES
                            INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
