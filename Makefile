# A front for CMake. Public data is looked for in HAIRPIN_DATA; `demo` and `test` do not need it.
# The other targets are in make/, a file for each job.
HAIRPIN_DATA ?= ../shared/data
MAKEFLAGS += --no-print-directory
JOBS ?= $(shell nproc)
OPTIONS ?=
EVERY ?= 1
PACKAGES = gcc libc6-dev cmake pkg-config libexpat1-dev libyaml-dev libjansson-dev libcmocka-dev \
           libpng-dev zlib1g-dev
VENV = build/venv-python
# The CommonRoad files. EVERY=N takes each Nth.
SCENARIOS = $$(find build/data/commonroad -name '*.xml' | LC_ALL=C sort | awk 'NR % $(EVERY) == 0')
export HAIRPIN_DATA

.PHONY: all configure tests demo test policies clean
all: configure
	@cmake --build build -j $(JOBS) --target hairpin-cli

configure:
	@tools/need $(PACKAGES)
	@cmake -S . -B build -DHAIRPIN_TESTS=ON --log-level=WARNING

tests: configure
	@cmake --build build -j $(JOBS)

demo: all
	build/hairpin drive examples/overtake.xml --out build/demo

test: tests
	ctest --test-dir build -j $(JOBS) --output-on-failure

policies: all
	@for vehicle in $(basename $(notdir $(wildcard policies/*.policy))); do \
	    build/hairpin train --vehicle $$vehicle --out policies/$$vehicle.policy --no-report || exit 1; \
	done

build/data/%: $(HAIRPIN_DATA)/%.tar.xz
	@tools/need xz-utils
	mkdir -p build/data && tar -C build/data -xmf $<

build/venv-%/ready: tools/%-requirements.txt
	@tools/need python3-venv python3-dev
	python3 -m venv $(@D) && $(@D)/bin/pip install -q --no-compile -r $< && touch $@

include $(wildcard make/*.mk)

clean:
	rm -rf build
