# Embeds the report's page, styles and script. The build runs this file again as a script to do so.
# The modules become one script, in this order, without their imports and exports.
set(report_modules dom theme data chart table camera signs scene marks diagram summary overview
    why panels plots stage replay pages main)

if(NOT CMAKE_SCRIPT_MODE_FILE)
  file(GLOB report_files CONFIGURE_DEPENDS src/report/web/*)
  set(report_source ${PROJECT_BINARY_DIR}/report_assets.c)
  add_custom_command(OUTPUT ${report_source}
    COMMAND ${CMAKE_COMMAND} -DWEB=${PROJECT_SOURCE_DIR}/src/report/web -DOUT=${report_source}
            -P ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${report_files} ${CMAKE_CURRENT_LIST_FILE} VERBATIM)
  target_sources(hairpin-sim PRIVATE ${report_source})
  return()
endif()

set(script "")
foreach(module ${report_modules})
  file(READ ${WEB}/${module}.js text)
  string(REGEX REPLACE "\nimport [^;]*;" "" text "${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  string(APPEND script "${text}")
endforeach()
file(READ ${WEB}/style.css style)
file(READ ${WEB}/page.html page)
string(REPLACE "/* style */" "${style}" page "${page}")
string(REPLACE "/* script */" "${script}" page "${page}")
string(HEX "${page}" bytes)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(WRITE ${OUT} "const unsigned char hp_page_opening[] = {${bytes}0};\n")
