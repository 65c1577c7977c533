# The Python package. It is ctypes over the shared library, so building it needs no Python.
set(HFV_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where under the prefix the package goes")
set(python_package ${PROJECT_BINARY_DIR}/python/hfvoice)

# The power meter and STOI are private, so the glue has its own copies.
add_library(hfvoice_python MODULE bindings/python/glue.c apps/sim/stoi.c apps/sim/stoi_published.c)
target_link_libraries(hfvoice_python PRIVATE hfvoice_shared hfvoice_static)
target_link_options(hfvoice_python PRIVATE LINKER:--no-as-needed LINKER:-soname,_glue.so.0)
target_compile_options(hfvoice_python PRIVATE ${HFV_STRICT_WARNINGS})
file(RELATIVE_PATH python_to_libdir ${CMAKE_INSTALL_PREFIX}/${HFV_PYTHON_DIR}/hfvoice
     ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(hfvoice_python PROPERTIES PREFIX "" OUTPUT_NAME _glue C_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${python_package}
                      INSTALL_RPATH $ORIGIN/${python_to_libdir})

file(GLOB python_files CONFIGURE_DEPENDS bindings/python/hfvoice/*.py bindings/python/hfvoice/py.typed)
file(MAKE_DIRECTORY ${python_package})
foreach(file ${python_files})
  get_filename_component(name ${file} NAME)
  file(CREATE_LINK ${file} ${python_package}/${name} SYMBOLIC)
endforeach()
install(FILES ${python_files} DESTINATION ${HFV_PYTHON_DIR}/hfvoice)
install(TARGETS hfvoice_python DESTINATION ${HFV_PYTHON_DIR}/hfvoice)

# The system's Python is the one that has the system's NumPy.
find_program(HFV_PYTHON python3 HINTS /usr/bin)
if(HFV_PYTHON AND NOT CMAKE_CROSSCOMPILING)
  install(CODE "execute_process(COMMAND \"${HFV_PYTHON}\"
                \"${PROJECT_SOURCE_DIR}/bindings/python/register.py\"
                \"\${CMAKE_INSTALL_PREFIX}\" \"${HFV_PYTHON_DIR}\")")
endif()

if(BUILD_TESTING AND NOT CMAKE_CROSSCOMPILING AND NOT HFV_SANITIZE AND NOT HFV_LIBRARY_ONLY)
  enable_testing()
  add_test(NAME python COMMAND ${HFV_PYTHON} -B -m unittest discover -s ${PROJECT_SOURCE_DIR}/tests/python)
  set_tests_properties(python PROPERTIES TIMEOUT 300 ENVIRONMENT
                       "PYTHONPATH=${PROJECT_BINARY_DIR}/python;HFVOICE=${PROJECT_BINARY_DIR}/hfvoice")
endif()
