# The Debian package and the Python wheel.
.PHONY: deb wheel python

deb: tests
	@tools/need dpkg-dev file
	cpack --config build/CPackConfig.cmake -B build/dist

# The build folder is as deep as build/, so that ccache can reuse the objects of that one.
wheel: configure $(VENV)/ready
	rm -rf build/dist/*.whl build-wheel
	SKBUILD_BUILD_DIR=build-wheel $(VENV)/bin/pip wheel -q --no-deps -w build/dist .
	rm -rf build-wheel

python: wheel
	$(VENV)/bin/pip install -q --force-reinstall --no-deps build/dist/*.whl
