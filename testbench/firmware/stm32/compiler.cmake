# LCDVP_STM32_COMPILE: the command that builds a program with board.c. It needs clang and lld, and no C library.
find_program(LCDVP_CLANG clang REQUIRED)
set(LCDVP_STM32_COMPILE ${LCDVP_CLANG} --target=thumbv7m-none-eabi -mcpu=cortex-m3 -Os -g -Wall -Wextra -Werror -ffreestanding
    -nostdlib -fuse-ld=lld -I${CMAKE_CURRENT_LIST_DIR} -T${CMAKE_CURRENT_LIST_DIR}/stm32f103.ld
    ${CMAKE_CURRENT_LIST_DIR}/board.c)
