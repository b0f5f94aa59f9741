# Embeds the default policies of pql-fpc. The build runs this file again as a script to do so.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  option(HAIRPIN_POLICIES "Embed the default policies of pql-fpc, 90 KiB each" ON)
  file(GLOB policy_files CONFIGURE_DEPENDS policies/*.policy)
  set(policy_source ${PROJECT_BINARY_DIR}/default_policies.c)
  add_custom_command(OUTPUT ${policy_source}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/policies -DOUT=${policy_source}
            -DEMBED=${HAIRPIN_POLICIES} -P ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${policy_files} ${CMAKE_CURRENT_LIST_FILE} VERBATIM)
  target_sources(hairpin PRIVATE ${policy_source})
  return()
endif()

if(EMBED)
  file(GLOB policy_files ${FOLDER}/*.policy)
endif()
set(source "#include \"track/pql/policy.h\"\n")
set(list "")
foreach(path ${policy_files})
  get_filename_component(name ${path} NAME_WE)
  string(MAKE_C_IDENTIFIER ${name} name)
  file(READ ${path} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND source "static const unsigned char ${name}[] = {${bytes}};\n")
  string(APPEND list "{${name}, sizeof ${name}}, ")
endforeach()
file(WRITE ${OUT} "${source}const hp_policy_file hp_default_policies[] = {${list}{0}};\n")
