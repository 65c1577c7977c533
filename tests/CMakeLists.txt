# One Criterion program for each folder, and one plain program for each file in bench/.
pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
find_library(FEC_LIBRARY fec REQUIRED)

hfv_sources(support_sources support)
add_library(test_support STATIC ${support_sources} ${PROJECT_SOURCE_DIR}/apps/sim/stoi.c)
target_compile_definitions(test_support PUBLIC _GNU_SOURCE HFV_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                               HFV_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(test_support PUBLIC hfvoice_static PkgConfig::CRITERION PkgConfig::CJSON)

set(test_environment
    ASAN_OPTIONS=abort_on_error=1:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/address.supp
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp:print_suppressions=0)

function(hfv_test_folder folder)
  hfv_sources(sources ${folder})
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources} runner_leaks.c)
  target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
  # Criterion's assertions take longer to optimise than to run.
  target_compile_options(test_${folder} PRIVATE $<IF:$<CONFIG:Checked>,-O0,-O1>)
  if("hfvoice_command" IN_LIST ARGN)
    add_dependencies(test_${folder} hfvoice)
  endif()
  add_test(NAME ${folder} COMMAND test_${folder})
  set(timeout_s 600)
  if(CMAKE_CROSSCOMPILING)
    set(timeout_s 3600) # Emulation is some fifty times slower.
  endif()
  set_tests_properties(${folder} PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT ${timeout_s})
endfunction()

foreach(folder dsp vocoder modem link channel)
  hfv_test_folder(${folder})
endforeach()
hfv_test_folder(fec ${FEC_LIBRARY})

if(NOT CMAKE_CROSSCOMPILING AND NOT HFV_SANITIZE)
  add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh ${PROJECT_BINARY_DIR}
                                ${CMAKE_INSTALL_LIBDIR})
  set_tests_properties(package PROPERTIES ENVIRONMENT CC=${CMAKE_C_COMPILER} TIMEOUT 300)
endif()

if(HFV_LIBRARY_ONLY)
  return()
endif()

foreach(folder radio apps commands talk live)
  hfv_test_folder(${folder} hfvoice_command)
endforeach()

pkg_check_modules(CODEC2 REQUIRED IMPORTED_TARGET codec2)
target_link_libraries(test_commands PRIVATE PkgConfig::CODEC2)

function(hfv_benchmark name)
  add_executable(bench_${name} ${ARGN})
  target_link_libraries(bench_${name} PRIVATE test_support hfvoice_command)
  set_target_properties(bench_${name} PROPERTIES EXCLUDE_FROM_ALL $<CONFIG:Checked>)
endfunction()
file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.c)
foreach(source ${benchmarks})
  get_filename_component(name ${source} NAME_WE)
  hfv_benchmark(${name} ${source})
endforeach()
target_link_libraries(bench_neural PRIVATE PkgConfig::CODEC2)

# Stand-ins for hardware. They are loaded into the command, and need no sanitizer of their own.
enable_language(CXX)
pkg_check_modules(SOAPY REQUIRED IMPORTED_TARGET SoapySDR)
add_library(fake_sdr MODULE devices/sdr_driver.cpp)
target_link_libraries(fake_sdr PRIVATE PkgConfig::SOAPY)
target_compile_features(fake_sdr PRIVATE cxx_std_14)
set_target_properties(fake_sdr PROPERTIES LIBRARY_OUTPUT_DIRECTORY sdr_drivers)
add_library(wires MODULE devices/wires.c)
target_compile_definitions(wires PRIVATE _GNU_SOURCE)
foreach(module fake_sdr wires)
  target_compile_options(${module} PRIVATE -fno-sanitize=all)
  target_link_options(${module} PRIVATE -fno-sanitize=all)
  add_dependencies(test_live ${module})
endforeach()
include(devices/stand_ins.cmake)
# The live tests mostly wait for real time to pass, so several run at once, and no other tests.
set_property(TEST live PROPERTY RUN_SERIAL ON)
set_property(TEST live APPEND PROPERTY ENVIRONMENT CRITERION_JOBS=6)

# With -DHFV_SANITIZE=thread, build test_threads and run `ctest -R threads`.
add_executable(test_threads threads/station.c)
target_compile_definitions(test_threads PRIVATE HFV_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(test_threads PRIVATE hfvoice_command)
add_dependencies(test_threads fake_sdr)
add_test(NAME threads COMMAND test_threads)
set_tests_properties(threads PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT 300)

add_subdirectory(web)

if(HFV_FUZZ)
  add_subdirectory(fuzz)
endif()
