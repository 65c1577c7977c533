# The Debian package, which `cpack` makes in the build folder.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hfvoice project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Sends and receives speech over the STANAG 4197 modem or in a neural mode of its own,
decodes recordings and simulates HF paths. Includes libhfvoice, its headers and its Python package.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# What linking the static library needs.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfftw3-dev, libliquid-dev, libsoxr-dev")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.9), python3-numpy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-matplotlib) # For the Python example.
if(TARGET hfvoice)
  # Plots need a font, Hamlib is loaded while running, and ALSA reaches PulseAudio and PipeWire
  # through its plugins.
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", fonts-dejavu-core, libhamlib${hamlib_major} (>= 4.5)")
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", libasound2-plugins")
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", libhamlib-utils, soapysdr-module-all")
endif()
include(CPack)
