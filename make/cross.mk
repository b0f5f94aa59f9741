# The core on other processors.
.PHONY: test-avx512 test-aarch64 test-bare-metal
CROSS = cmake -S . --log-level=WARNING -DHAIRPIN_SIM=OFF -DHAIRPIN_WERROR=ON
ARM64_LIBS = $(CURDIR)/build/arm64/usr/lib/aarch64-linux-gnu

# On x86-64. These runs use every kernel but that of the risk score, which has its own test.
AVX512_RUNS = auto:highway/cut-in lattice:lattice/obstacle-corridor highway:highway/cut-in \
              field:field/cut-in-brake
test-avx512: all
	@tools/need libsimde-dev
	cmake --build build -j $(JOBS) --target hairpin-simde test-risk-simde
	build/test-risk-simde
	@set -e; for run in $(AVX512_RUNS); do \
	    drive="drive examples/$${run#*:}.yaml --planner $${run%:*} --tracker mpc-dynamic"; \
	    build/hairpin $$drive --set pilot.vector=plain --out build/avx512/plain >/dev/null; \
	    build/hairpin-simde $$drive --set pilot.vector=avx512 --out build/avx512/wide >/dev/null; \
	    cmp build/avx512/plain/trajectory.csv build/avx512/wide/trajectory.csv; \
	    echo "$$run: the same bytes"; \
	done

build/arm64/ready:
	tools/fetch-foreign arm64 $(@D) libcmocka0 libcmocka-dev && touch $@

test-aarch64: build/arm64/ready
	@tools/need --lean cmake gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
	$(CROSS) -B build/aarch64 -DCMAKE_TOOLCHAIN_FILE=cmake/toolchains/aarch64-linux.cmake \
	    -DHAIRPIN_TESTS=ON -DCMOCKA=$(ARM64_LIBS)/libcmocka.so \
	    -DCMAKE_C_FLAGS=-isystem$(CURDIR)/build/arm64/usr/include
	cmake --build build/aarch64 -j $(JOBS)
	ctest --test-dir build/aarch64 -j $(JOBS) --output-on-failure --no-tests=error

# The memory map is that of QEMU's MPS2 AN500 board. The program prints and exits by semihosting.
BOARD = --oslib=semihost --crt0=semihost -Wl,--defsym=__flash=0,--defsym=__flash_size=4M \
        -Wl,--defsym=__ram=0x60000000,--defsym=__ram_size=16M,--defsym=__stack_size=256K
FIRMWARE = build/bare-metal/examples/embed/embed-road

test-bare-metal:
	@tools/need --lean cmake gcc-arm-none-eabi picolibc-arm-none-eabi qemu-system-arm
	$(CROSS) -B build/bare-metal -DCMAKE_TOOLCHAIN_FILE=cmake/toolchains/cortex-m7.cmake \
	    -DHAIRPIN_NO_HEAP=ON -DHAIRPIN_EXAMPLES=ON -DCMAKE_EXE_LINKER_FLAGS="$(BOARD)"
	cmake --build build/bare-metal -j $(JOBS) --target embed-road
	arm-none-eabi-size $(FIRMWARE)
	arm-none-eabi-nm $(FIRMWARE) >$(FIRMWARE).symbols
	! grep -Ew 'malloc|calloc|realloc|_?sbrk' $(FIRMWARE).symbols
	timeout 300 qemu-system-arm -M mps2-an500 -display none -serial none -monitor none -nic none \
	    -semihosting -kernel $(FIRMWARE)
