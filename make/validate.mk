# Hairpin's models, readers and solvers against independent implementations.
.PHONY: check-plants check-reader check-maps map-trips check-qp check-route-peers

check-plants: all build/venv-judge/ready
	build/venv-judge/bin/python tools/check_plants.py build/hairpin examples/overtake.xml

FORMAT_FILES = $$(find build/data/commonroad-format -name '*.xml' ! -name 'solution*' | LC_ALL=C sort)
check-reader: tests build/data/commonroad-format build/venv-judge/ready
	build/venv-judge/bin/python tools/check_reader.py build/tests/dump_scenario $(FORMAT_FILES)

ROAD_MAPS = $$(find build/data/road-maps build/data/safety-tests -name '*.xodr' -o -name '*.osm' | LC_ALL=C sort)
CHECK_MAPS = PYTHONPATH=python HAIRPIN_LIBRARY=build/libhairpin-python.so build/venv-maps/bin/python \
             tools/check_maps.py $(ROAD_MAPS)
check-maps map-trips: configure build/data/road-maps build/data/safety-tests build/venv-maps/ready
	@cmake --build build -j $(JOBS) --target hairpin-python
	$(CHECK_MAPS) $(if $(filter map-trips,$@),--trips 500 --jobs $(JOBS))

check-qp: tests build/data/qp build/venv-qp/ready
	OPENBLAS_NUM_THREADS=1 build/venv-qp/bin/python tools/check_qp.py build/bench/qp build/data/qp

check-route-peers: tests build/data/movingai build/venv-routes/ready
	build/venv-routes/bin/python tools/check_routes.py build build/data/movingai/AcrosstheCape.map
