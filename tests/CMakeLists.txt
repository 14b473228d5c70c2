file(GLOB differential_sources CONFIGURE_DEPENDS differential/*.cpp)
add_executable(differential ${differential_sources})
target_include_directories(differential PRIVATE .)
target_link_libraries(differential PRIVATE casm_cli)
