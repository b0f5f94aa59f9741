# Whole trips in SUMO: the towns that come with it, and networks from netgenerate. docs/sumo.md
# has the method. TOWNS="bs3d grid" takes only some, and OPTIONS go to hairpin.sumo.
.PHONY: sumo-trips

TOWNS ?= DRT bs3d A10KW fkk_in grid lights spider random
TRIPS ?= 60
SUMO_GAME = $$($(VENV)/bin/python -c 'import sumo; print(sumo.SUMO_HOME)')/tools/game
SUMO_PYTHON = OPENBLAS_NUM_THREADS=1 PYTHONPATH=python HAIRPIN_LIBRARY=build/libhairpin-python.so \
              $(VENV)/bin/python

net_DRT = $(SUMO_GAME)/DRT/osm.net.xml
net_bs3d = $(SUMO_GAME)/bs3d/bs.net.xml
net_A10KW = $(SUMO_GAME)/A10KW/osm.net.xml
net_fkk_in = $(SUMO_GAME)/fkk_in/ingolstadt.net.xml.gz

WALKWAYS = --sidewalks.guess --crossings.guess
generate_grid = --grid --grid.number 5 --grid.length 150 -j right_before_left
generate_lights = --grid --grid.number 5 --grid.length 180 -L 2 --tls.guess \
                  --tls.guess.threshold 40 $(WALKWAYS)
generate_spider = --spider --spider.arm-number 6 --spider.circle-number 4 \
                  --spider.space-radius 120 --spider.omit-center -j allway_stop
generate_random = --rand --rand.iterations 80 --rand.min-distance 80 --rand.max-distance 220 \
                  --random-lanenumber -L 2 --random-priority --lefthand $(WALKWAYS)

build/sumo/%.net.xml: $(VENV)/ready
	mkdir -p $(@D)
	$(VENV)/bin/netgenerate --seed 1 --xml-validation never --no-warnings $(generate_$*) -o $@

sumo-trips: configure $(VENV)/ready \
            $(foreach town,$(TOWNS),$(if $(net_$(town)),,build/sumo/$(town).net.xml))
	@cmake --build build -j $(JOBS) --target hairpin-python
	@$(foreach town,$(TOWNS),echo "== $(town)"; $(SUMO_PYTHON) -m hairpin.sumo \
	    $(or $(net_$(town)),build/sumo/$(town).net.xml) --trips $(TRIPS) --jobs $(JOBS) $(OPTIONS) \
	    --cache build/sumo/cache --out build/sumo/$(town) || [ $$? = 1 ] || exit 2;)
	@echo "== all"; $(SUMO_PYTHON) -m hairpin.sumo.table $(addprefix build/sumo/,$(TOWNS))
