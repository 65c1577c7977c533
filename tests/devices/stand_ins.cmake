# Stand-ins for the libraries under the system's real SoapyRTLSDR, SoapyHackRF and rtl_tcp.
pkg_get_variable(soapy_library_folder SoapySDR libdir)
file(GLOB soapy_module_folders ${soapy_library_folder}/SoapySDR/modules*)
find_file(RTLSDR_MODULE librtlsdrSupport.so PATHS ${soapy_module_folders} REQUIRED)
find_file(HACKRF_MODULE libHackRFSupport.so PATHS ${soapy_module_folders} REQUIRED)
target_compile_definitions(test_live PRIVATE HFV_RTLSDR_MODULE="${RTLSDR_MODULE}"
                                             HFV_HACKRF_MODULE="${HACKRF_MODULE}")

foreach(name rtlsdr hackrf)
  add_library(stand_in_${name} SHARED devices/lib${name}.c)
  set_target_properties(stand_in_${name} PROPERTIES OUTPUT_NAME ${name} SOVERSION 0
                        LIBRARY_OUTPUT_DIRECTORY stand_ins C_VISIBILITY_PRESET default)
  target_include_directories(stand_in_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(stand_in_${name} PRIVATE _GNU_SOURCE)
  target_compile_options(stand_in_${name} PRIVATE -fno-sanitize=all -O2)
  target_link_options(stand_in_${name} PRIVATE -fno-sanitize=all)
  target_link_libraries(stand_in_${name} PRIVATE m Threads::Threads)
  add_dependencies(test_live stand_in_${name})
endforeach()
