# The text formats are a library of their own, so that tests and fuzzers can call them.
file(GLOB TEXT_SOURCES CONFIGURE_DEPENDS text/*.c)
add_library(youden_text STATIC ${TEXT_SOURCES})
target_compile_options(youden_text PRIVATE ${STRICT_WARNINGS})
target_link_libraries(youden_text PUBLIC youden_core)

file(GLOB COMMAND_SOURCES CONFIGURE_DEPENDS *.c command/*.c report/*.c slurm/*.c)
add_executable(youden ${COMMAND_SOURCES})
target_compile_options(youden PRIVATE ${STRICT_WARNINGS})
target_link_libraries(youden PRIVATE youden_text youden_core)
set_target_properties(youden PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
