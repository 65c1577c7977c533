# The browser station's tests are Node's. They need Chromium, and `npm ci` in the project's root.
file(GLOB suites CONFIGURE_DEPENDS *.test.js)
foreach(suite ${suites})
  get_filename_component(name ${suite} NAME_WE)
  add_test(NAME web_${name} COMMAND node ${suite})
  set_tests_properties(web_${name} PROPERTIES TIMEOUT 300
                       ENVIRONMENT "${test_environment};HFVOICE=$<TARGET_FILE:hfvoice>")
endforeach()
# It keeps real time, with a browser's load.
set_property(TEST web_page PROPERTY RUN_SERIAL ON)
