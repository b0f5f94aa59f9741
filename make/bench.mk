# Speed and memory.
.PHONY: bench bench-python bench-jobs

bench: tests
	@for program in $(basename $(wildcard bench/*.c)); do build/$$program || exit 1; done

bench-python: python
	$(CC) -O2 -shared -fPIC -Iinclude bench/python/timed_step.c -o build/timed_step.so
	$(VENV)/bin/python bench/python/step.py build/timed_step.so

bench-jobs: all build/data/commonroad
	python3 bench/python/jobs.py build/hairpin build/data/commonroad
