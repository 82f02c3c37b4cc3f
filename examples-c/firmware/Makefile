# Builds a firmware program and runs it under QEMU:
#   make -C examples-c/firmware run-drill TARGET=thumbv6m-none-eabi
TARGET ?= thumbv6m-none-eabi
HERE := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))
ROOT := $(abspath $(HERE)/../..)
BUILDS := $(or $(CARGO_TARGET_DIR),$(ROOT)/target)
OUT := $(BUILDS)/firmware-images/$(TARGET)
LIBRARY := $(BUILDS)/lib/$(TARGET)/libdemon.a

ifeq ($(TARGET),thumbv6m-none-eabi)
CC = arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -mfloat-abi=soft --specs=nano.specs
MEMORY = flash_origin=0 ram_origin=0x20000000 ram_length=16K
QEMU = qemu-system-arm -M microbit
else ifeq ($(TARGET),thumbv7em-none-eabihf)
CC = arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 --specs=nano.specs
MEMORY = flash_origin=0 ram_origin=0x20000000 ram_length=64K
QEMU = qemu-system-arm -M mps2-an386
else ifeq ($(TARGET),riscv32imac-unknown-none-elf)
CC = riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 --specs=picolibc.specs
MEMORY = flash_origin=0x80000000 ram_origin=0x80100000 ram_length=64K
QEMU = qemu-system-riscv32 -M virt -bios none
else
$(error TARGET must be thumbv6m-none-eabi, thumbv7em-none-eabihf or riscv32imac-unknown-none-elf)
endif

CFLAGS = -std=c99 -Os -Wall -Wextra -Werror -ffunction-sections -fdata-sections -I$(ROOT)/include -I$(HERE)
LDFLAGS = -nostartfiles $(MEMORY:%=-Wl,--defsym=%) -T$(HERE)board.ld -Wl,--gc-sections,-z,noexecstack

# SOURCE and EXTRA let the tests build programs of their own.
$(OUT)/%.elf: $(LIBRARY) FORCE
	@mkdir -p $(OUT)
	$(CC) $(CFLAGS) $(LDFLAGS) -Wl,-Map=$(@:.elf=.map) $(or $(SOURCE),$(HERE)$*.c) $(HERE)board.c $(LIBRARY) $(EXTRA) -o $@

run-%: $(OUT)/%.elf
	timeout 300 $(QEMU) $(QEMU_FLAGS) -nographic -semihosting -nic none -kernel $< </dev/null 2>&1

$(LIBRARY): FORCE
	@$(ROOT)/capi/build.sh $(TARGET) >/dev/null

.PHONY: FORCE
.SECONDARY:
FORCE:
