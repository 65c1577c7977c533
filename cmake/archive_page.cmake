# The archive's page opens from the disk, where a browser loads no modules. So its style and its
# modules, in the order that they need each other, are put into it, and the whole is compiled in.
function(hfv_archive_page)
  set(folder ${PROJECT_SOURCE_DIR}/apps/rx/archive/page)
  file(GLOB parts ${folder}/*)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${parts})
  file(READ ${folder}/index.html page)
  file(READ ${folder}/style.css style)
  foreach(module dom format rows lanes timeline list detail main)
    file(READ ${folder}/${module}.js text)
    string(APPEND script "${text}")
  endforeach()
  string(REGEX REPLACE "\nimport [^\n]*" "" script "${script}")
  string(REPLACE "\nexport " "\n" script "${script}")
  string(REPLACE "<link rel=\"stylesheet\" href=\"style.css\">" "<style>\n${style}</style>" page
                 "${page}")
  string(REPLACE " src=\"main.js\">" ">\n${script}" page "${page}")
  # The rows and then the ending are added as the page is written.
  string(REPLACE "</body>\n</html>\n" "" page "${page}")
  string(HEX "${page}" page_hex)
  string(REGEX REPLACE "(..)" "0x\\1,\n" page_bytes ${page_hex})
  file(CONFIGURE OUTPUT generated/archive_page.inc CONTENT "${page_bytes}")
  set_source_files_properties(apps/rx/archive/page.c PROPERTIES
                              INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
endfunction()
hfv_archive_page()
