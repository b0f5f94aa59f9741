# Speed and memory.
.PHONY: bench bench-live bench-python bench-jobs bench-release

bench: tests
	@for program in $(basename $(wildcard bench/*.c)); do build/$$program || exit 1; done

bench-live: tests
	@for trial in 'yards 1000' 'routes 100' updates memory 'lidar 100'; do \
	    build/bench/live $$trial || exit 1; done

bench-python: python
	$(CC) -O2 -shared -fPIC -Iinclude bench/python/timed_step.c -o build/timed_step.so
	$(VENV)/bin/python bench/python/step.py build/timed_step.so

bench-jobs: all build/data/commonroad
	python3 bench/python/jobs.py build/hairpin build/data/commonroad

# The planning cycle of a release, built from the project's history, beside today's.
RELEASE ?= 6131571
bench-release: all build/release-$(RELEASE)/build/hairpin build/cpu_clock.so build/data/commonroad
	python3 bench/python/release.py build/cpu_clock.so build/release-$(RELEASE)/build/hairpin \
	    build/hairpin $(SCENARIOS)

build/release-%/build/hairpin:
	mkdir -p build/release-$* && git archive -o build/release-$*.tar $*
	tar -C build/release-$* -xf build/release-$*.tar
	cmake -S build/release-$* -B $(@D) --log-level=WARNING
	cmake --build $(@D) -j $(JOBS) --target hairpin-cli

build/cpu_clock.so: tools/cpu_clock.c
	$(CC) -O2 -shared -fPIC $< -o $@
