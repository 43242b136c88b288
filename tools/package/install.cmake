# The shared library, what `cmake --install` installs, and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(PACKAGE_DIR ${CMAKE_CURRENT_LIST_DIR})

add_library(youden_shared SHARED $<TARGET_OBJECTS:youden_core>)
target_include_directories(youden_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(youden_shared PRIVATE $<TARGET_PROPERTY:youden_core,LINK_LIBRARIES>)
target_link_options(youden_shared PRIVATE LINKER:--no-undefined LINKER:-z,nodelete
                    LINKER:--version-script=${PACKAGE_DIR}/exports.map)
set_target_properties(youden_shared PROPERTIES OUTPUT_NAME youden EXPORT_NAME youden
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LINKER_LANGUAGE C LINK_DEPENDS ${PACKAGE_DIR}/exports.map)

add_custom_command(OUTPUT youden.1
                   COMMAND bash ${PACKAGE_DIR}/write-manual $<TARGET_FILE:youden> youden.1
                   DEPENDS youden ${PACKAGE_DIR}/write-manual VERBATIM)
add_custom_target(manual ALL DEPENDS youden.1)

# Relative paths keep the pkg-config file right under any prefix.
file(RELATIVE_PATH PKG_CONFIG_TO_PREFIX ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH PREFIX_TO_INCLUDE ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${PACKAGE_DIR}/youden.pc.in youden.pc @ONLY)
write_basic_package_version_file(youden-config-version.cmake COMPATIBILITY SameMajorVersion)

install(TARGETS youden)
install(TARGETS youden_shared EXPORT youden)
install(DIRECTORY include/youden TYPE INCLUDE)
install(EXPORT youden NAMESPACE youden:: FILE youden-config.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/youden)
install(FILES ${PROJECT_BINARY_DIR}/youden-config-version.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/youden)
install(FILES ${PROJECT_BINARY_DIR}/youden.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${PROJECT_BINARY_DIR}/youden.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PACKAGE_DIR}/completion.bash RENAME youden
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The youden maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Lists or counts Youden, near Youden and Latin rectangles up to isotopism,
and lays out experiments. It holds the program, the C library and its headers.")
include(CPack)
