# Tests and linters beyond `make test`.
.PHONY: check-layers test-python lint-python check-report check-routes check-faults fuzz check-threads

test-python: tests python
	@tools/need --lean g++ git dpkg-dev file groff-base
	OPENBLAS_NUM_THREADS=1 $(VENV)/bin/pytest -q $(PYTEST)

lint-python: $(VENV)/ready
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check $$(git ls-files '*.py')
	$(VENV)/bin/mypy $$(git ls-files '*.py' ':!tests')

# Debian's eslint and selenium are found through its own module paths.
check-report: tests
	@tools/need eslint chromium chromium-driver python3-selenium
	NODE_PATH=/usr/share/nodejs eslint --format unix --max-warnings 0 src/report/web
	/usr/bin/python3 tests/report/browser.py build

# Every Moving AI query with every search: about seven minutes.
check-routes: tests
	build/tests/test_sim_public_grids 1

check-faults: tests
	build/tests/test_sim_faults 1000000
	build/tests/test_sim_random_changes 1000

FUZZ_SECONDS ?= 30
FUZZ_KINDS ?= $(notdir $(wildcard tests/io/seeds/*))
fuzz:
	@tools/need $(PACKAGES) clang libclang-rt-dev
	cmake -S . -B build/fuzz -DCMAKE_C_COMPILER=clang -DHAIRPIN_TESTS=ON -DHAIRPIN_SHARED=OFF \
	    -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS=-O1 -DHAIRPIN_ASSERTIONS=ON \
	    -DHAIRPIN_SANITIZE=fuzzer-no-link,address,undefined
	cmake --build build/fuzz -j $(JOBS) --target fuzz_readers
	mkdir -p build/fuzz/corpus && cp -r tests/io/seeds/* build/fuzz/corpus
	cp examples/*/*.yaml build/fuzz/corpus/yaml
	cp tests/io/seeds/image/map.pgm build/fuzz
	cd build/fuzz && for kind in $(FUZZ_KINDS); do \
	    HAIRPIN_FUZZ=$$kind ./fuzz_readers corpus/$$kind -max_total_time=$(FUZZ_SECONDS) -timeout=20 \
	        -max_len=4096 -verbosity=0 -print_final_stats=1 || exit 1; done

THREAD_INPUTS ?= $(addprefix tests/io/seeds/,csv/track.csv xml yaml)
check-threads:
	cmake -S . -B build/threads -DHAIRPIN_SHARED=OFF -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS=-O1 \
	    -DHAIRPIN_SANITIZE=thread -DHAIRPIN_EXAMPLES=ON
	cmake --build build/threads -j $(JOBS) --target hairpin-cli embed-threads
	build/threads/hairpin batch $(THREAD_INPUTS) $(THREAD_INPUTS) --jobs 4 --reports all --traffic \
	    --out build/threads/results || [ $$? = 1 ]
	build/threads/examples/embed/embed-threads build/threads/threads.hplog
	build/threads/hairpin replay build/threads/threads.hplog | grep 'commands are as logged'

check-layers:
	python3 tools/check_layers.py .
