# Builds a firmware program and runs it under QEMU:
#   make -C examples-c/firmware run-drill TARGET=thumbv6m-none-eabi
# SMALL=1 takes the small build of the library. FLASH gives the board that many bytes of flash.
TARGET ?= thumbv6m-none-eabi
HERE := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))
ROOT := $(abspath $(HERE)/../..)
BUILDS := $(or $(CARGO_TARGET_DIR),$(ROOT)/target)
OUT := $(BUILDS)/firmware-images/$(TARGET)
LIBRARY := $(BUILDS)/lib/$(TARGET)$(if $(SMALL),-small)/libdemon.a

# Each target's compiler, QEMU machine, and addresses of flash and RAM. QEMU has no Cortex-M23, so an M33 stands in.
arm = arm-none-eabi-gcc -mthumb --specs=nano.specs -mcpu=$(1)
riscv = riscv64-unknown-elf-gcc -mabi=ilp32 --specs=picolibc.specs -march=$(1)

QEMU_microbit = qemu-system-arm -M microbit $(FLASH:%=-global nrf51-soc.flash-size=%)
QEMU_an385 = qemu-system-arm -M mps2-an385
QEMU_an386 = qemu-system-arm -M mps2-an386
QEMU_an505 = qemu-system-arm -M mps2-an505
QEMU_rv32imac = qemu-system-riscv32 -M virt -bios none -cpu rv32,f=off,d=off
QEMU_rv32imc = $(QEMU_rv32imac),a=off
QEMU_rv32i = $(QEMU_rv32imc),m=off,c=off

MEMORY_microbit = flash_origin=0 ram_origin=0x20000000 ram_length=16K
MEMORY_an385 = flash_origin=0 ram_origin=0x20000000 ram_length=64K
MEMORY_an386 = $(MEMORY_an385)
MEMORY_an505 = flash_origin=0x10000000 ram_origin=0x38000000 ram_length=64K
MEMORY_virt = flash_origin=0x80000000 flash_length=1M ram_origin=0x80100000 ram_length=64K

CC_thumbv6m-none-eabi = $(call arm,cortex-m0) -mfloat-abi=soft
CC_thumbv7m-none-eabi = $(call arm,cortex-m3) -mfloat-abi=soft
CC_thumbv7em-none-eabi = $(call arm,cortex-m4) -mfloat-abi=soft
CC_thumbv7em-none-eabihf = $(call arm,cortex-m4) -mfloat-abi=hard -mfpu=fpv4-sp-d16
CC_thumbv8m.base-none-eabi = $(call arm,cortex-m23) -mfloat-abi=soft
CC_thumbv8m.main-none-eabi = $(call arm,cortex-m33) -mfloat-abi=soft
CC_thumbv8m.main-none-eabihf = $(call arm,cortex-m33) -mfloat-abi=hard -mfpu=fpv5-sp-d16
CC_riscv32imac-unknown-none-elf = $(call riscv,rv32imac)
CC_riscv32imc-unknown-none-elf = $(call riscv,rv32imc)
CC_riscv32i-unknown-none-elf = $(call riscv,rv32i)

BOARD_thumbv6m-none-eabi = microbit
BOARD_thumbv7m-none-eabi = an385
BOARD_thumbv7em-none-eabi = an386
BOARD_thumbv7em-none-eabihf = an386
BOARD_thumbv8m.base-none-eabi = an505
BOARD_thumbv8m.main-none-eabi = an505
BOARD_thumbv8m.main-none-eabihf = an505
BOARD_riscv32imac-unknown-none-elf = rv32imac
BOARD_riscv32imc-unknown-none-elf = rv32imc
BOARD_riscv32i-unknown-none-elf = rv32i

CC = $(or $(CC_$(TARGET)),$(error TARGET must be one that docs/embedded.md lists))
QEMU = $(QEMU_$(BOARD_$(TARGET)))
MEMORY = $(or $(MEMORY_$(BOARD_$(TARGET))),$(MEMORY_virt)) $(FLASH:%=flash_length=%)

CFLAGS = -std=c99 -Os -Wall -Wextra -Werror -ffunction-sections -fdata-sections -I$(ROOT)/include -I$(HERE)
LDFLAGS = -nostartfiles $(MEMORY:%=-Wl,--defsym=%) -T$(HERE)board.ld -Wl,--gc-sections,-z,noexecstack

MORE_resume = $(HERE)flash.c

# SOURCE and EXTRA let the tests build programs of their own.
$(OUT)/%.elf: $(LIBRARY) FORCE
	@mkdir -p $(OUT)
	$(CC) $(CFLAGS) $(LDFLAGS) -Wl,-Map=$(@:.elf=.map) $(or $(SOURCE),$(HERE)$*.c) $(HERE)board.c $(MORE_$*) $(LIBRARY) $(EXTRA) -o $@

run-%: $(OUT)/%.elf
	timeout 300 $(QEMU) $(QEMU_FLAGS) -nographic -semihosting -nic none -kernel $< </dev/null 2>&1

$(LIBRARY): FORCE
	@$(ROOT)/capi/build.sh $(TARGET) $(if $(SMALL),--small) >/dev/null

.PHONY: FORCE
.SECONDARY:
FORCE:
