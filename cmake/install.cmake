# What `cmake --install` puts where. Nothing installed knows its prefix, so the tree can be moved.
include(CMakePackageConfigHelpers)

install(TARGETS hfvoice_shared hfvoice_static EXPORT hfvoice
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/hfvoice TYPE INCLUDE)
install(DIRECTORY docs examples TYPE DOC OPTIONAL)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hfvoice)
install(EXPORT hfvoice NAMESPACE hfvoice:: FILE hfvoice-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(hfvoice-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/hfvoice-config-version.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH prefix_to_libdir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH prefix_to_includedir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM library_link_names PREPEND -l OUTPUT_VARIABLE static_link_flags)
list(JOIN static_link_flags " " static_link_flags)
configure_file(cmake/hfvoice.pc.in hfvoice.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hfvoice.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(TARGET hfvoice)
  install(TARGETS hfvoice)
  install(FILES apps/talk/hfvoice.service DESTINATION ${CMAKE_INSTALL_DATADIR}/systemd/user)
endif()
if(TARGET manual)
  install(FILES ${PROJECT_BINARY_DIR}/hfvoice.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/hfvoice.bash RENAME hfvoice
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
