# Hairpin's models, readers and solvers against independent implementations.
.PHONY: check-plants check-reader check-qp check-route-peers

check-plants: all build/venv-judge/ready
	build/venv-judge/bin/python tools/check_plants.py build/hairpin examples/overtake.xml

FORMAT_FILES = $$(find build/data/commonroad-format -name '*.xml' ! -name 'solution*' | LC_ALL=C sort)
check-reader: tests build/data/commonroad-format build/venv-judge/ready
	build/venv-judge/bin/python tools/check_reader.py build/tests/dump_scenario $(FORMAT_FILES)

check-qp: tests build/data/qp build/venv-qp/ready
	OPENBLAS_NUM_THREADS=1 build/venv-qp/bin/python tools/check_qp.py build/bench/qp build/data/qp

check-route-peers: tests build/data/movingai build/venv-routes/ready
	build/venv-routes/bin/python tools/check_routes.py build build/data/movingai/AcrosstheCape.map
