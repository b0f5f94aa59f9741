# How well it drives: the long runs behind the figures in docs/.
.PHONY: humans safety families prediction-error score laps random-highways measures highway-env field-tables freespace-tables \
        freespace-poses freespace-docking tracker-table pql-tables

# Status 1 from a batch only says that some run missed its goal.
score: all build/data/commonroad build/venv-judge/ready
	build/hairpin batch $(SCENARIOS) $(OPTIONS) --out build/score || [ $$? = 1 ]
	OPENBLAS_NUM_THREADS=1 build/venv-judge/bin/python tools/judge.py build/score $(SCENARIOS)

humans: all build/data/commonroad
	python3 tools/humans.py build/hairpin 400 build/data/commonroad/ngsim $(OPTIONS)

laps: all build/data/tracks
	build/hairpin batch build/data/tracks $(OPTIONS) --speed 20 --plant dynamic --out build/laps

# See docs/safety.md. OPTIONS="--count 20" drives fewer.
SAFETY = PYTHONPATH=tools python3 -m safety
safety: all build/data/safety-tests
	@$(SAFETY) ncap $(OPTIONS); ncap=$$?; $(SAFETY) alks $(OPTIONS) && exit $$ncap

families: all
	@$(SAFETY) families $(OPTIONS)

prediction-error: configure build/data/commonroad
	@cmake --build build -j $(JOBS) --target bench_prediction
	@build/bench/prediction $$(find build/data/commonroad/ngsim -name '*.xml')

PLANNER ?= auto
RUNS ?= 1000
random-highways: configure
	@cmake --build build -j $(JOBS) --target bench_random_highways
	build/bench/random_highways $(RUNS) $(PLANNER)

measures: configure build/data/commonroad
	@cmake --build build -j $(JOBS) --target bench_commonroad
	@for prediction in recorded lane; do \
	    build/bench/commonroad $(PLANNER) $$prediction $(SCENARIOS) || exit 1; done

HIGHWAY_ENV = $(VENV)/bin/python bench/python/highway.py --tracker ff-fb --drivers hairpin idm
highway-env: python
	$(HIGHWAY_ENV) --episodes 200 highway-v0
	$(HIGHWAY_ENV) --episodes 50 merge-v0
	$(HIGHWAY_ENV) --episodes 10 racetrack-v0

# Lu's tables from this code. SET=field.sigmas=1 changes a setting.
field-tables: configure
	@cmake --build build -j $(JOBS) --target bench_field_tables
	build/bench/field_tables $(SET)

freespace-tables: tests
	build/bench/freespace_tables

freespace-poses: tests
	build/bench/freespace_poses 200

freespace-docking: all build/data/commonroad-format
	@for problem in $$(seq 100 111); do \
	    build/hairpin drive build/data/commonroad-format/ZAM_Loading_Bay-1_1_T.xml \
	        --problem $$problem --planner freespace | sed -n 1p; done

tracker-table: all build/data/tracks
	python3 tools/tracker_tables.py build/hairpin laps build/data/tracks $(TRACKERS)

pql-tables: all
	python3 tools/tracker_tables.py build/hairpin du
