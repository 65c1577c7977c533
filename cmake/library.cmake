# libhfvoice, static and shared, from one set of objects.
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(SOXR REQUIRED IMPORTED_TARGET soxr)
find_library(FFTW_THREADS_LIBRARY fftw3f_threads REQUIRED)
find_library(LIQUID_LIBRARY liquid REQUIRED)
set(library_dependencies ${LIQUID_LIBRARY} ${FFTW_THREADS_LIBRARY} PkgConfig::FFTW PkgConfig::SOXR
                         Threads::Threads m)

# The same by name, for a program that links the installed static library.
set(library_link_names liquid fftw3f_threads fftw3f soxr pthread m)

hfv_sources(library_sources dsp fec vocoder modem link channel)
add_library(hfvoice_objects OBJECT ${library_sources})
set_target_properties(hfvoice_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                 C_VISIBILITY_PRESET hidden)
target_include_directories(hfvoice_objects PUBLIC include ${PROJECT_SOURCE_DIR})
target_compile_options(hfvoice_objects PRIVATE ${HFV_STRICT_WARNINGS})
# Under sanitizers the tests spend their time here, so it repays the slower compile.
target_compile_options(hfvoice_objects PRIVATE $<$<CONFIG:Checked>:-O2>)
target_link_libraries(hfvoice_objects PRIVATE ${library_dependencies})
set_source_files_properties(dsp/status.c PROPERTIES
                            COMPILE_DEFINITIONS HFV_VERSION_TEXT="${PROJECT_VERSION}")
set(weights_dir ${PROJECT_SOURCE_DIR}/vocoder/neural/weights)
file(GLOB weights ${weights_dir}/*.bin)
set_source_files_properties(vocoder/neural/models.c PROPERTIES OBJECT_DEPENDS "${weights}"
                            COMPILE_DEFINITIONS HFV_WEIGHTS_DIR="${weights_dir}")

add_library(hfvoice_static STATIC $<TARGET_OBJECTS:hfvoice_objects>)
add_library(hfvoice_shared SHARED $<TARGET_OBJECTS:hfvoice_objects>)
set_target_properties(hfvoice_static hfvoice_shared PROPERTIES OUTPUT_NAME hfvoice)
set_target_properties(hfvoice_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                                                EXPORT_NAME hfvoice)
set_target_properties(hfvoice_static PROPERTIES EXPORT_NAME static)
target_link_libraries(hfvoice_static PUBLIC "$<BUILD_INTERFACE:${library_dependencies}>"
                                            "$<INSTALL_INTERFACE:${library_link_names}>")
target_link_libraries(hfvoice_shared PRIVATE ${library_dependencies})
# The command and the tests link statically and may use the private headers.
target_include_directories(hfvoice_static PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
