# Hairpin beside other open planners. See docs/peers.md.
.PHONY: bench-peers bench-peers-time peers-programs
PEERS = PYTHONPATH=tools python3 -m peers $(SCENARIOS) $(if $(LIMIT),--limit $(LIMIT)) \
        $(if $(PLANNERS),--planners $(PLANNERS))
PEERS_NEED = peers-programs build/data/commonroad build/venv-fiss/ready build/venv-frenetix/ready

peers-programs: all build/cpu_clock.so
	@cmake --build build -j $(JOBS) --target bench_lattice

bench-peers: $(PEERS_NEED) build/venv-reactive/ready build/venv-judge/ready
	@$(PEERS)

bench-peers-time: EVERY = 30
bench-peers-time: PLANNERS = hairpin $(foreach s,fop fop_plus fiss fiss_plus,$(s)+qp $(s)) frenetix
bench-peers-time: $(PEERS_NEED)
	@$(PEERS) --time-only

# The command, with acados solving each problem of mpc-dynamic as well. See docs/trackers.md.
.PHONY: bench-acados
ACADOS = $$(build/venv-acados/bin/python -c 'import acados; print(acados.DIR)')
LAPS ?= build/data/tracks/Norisring.csv
bench-acados: all build/venv-acados/ready build/data/tracks
	root=$(ACADOS); $(CC) -std=gnu11 -O2 -ffp-contract=off -fno-math-errno -Iinclude -Isrc \
	    -DACADOS_WITH_QPOASES -isystem $$root/include -isystem $$root/include/blasfeo/include \
	    -isystem $$root/include/hpipm/include bench/acados/shadow.c cli/*.c \
	    build/libhairpin-sim.a build/libhairpin.a -L$$root/lib -Wl,--disable-new-dtags,-rpath,$$root/lib \
	    -lacados -lhpipm -lblasfeo -lqpOASES_e -lexpat -lyaml -ljansson -lpng -lz -lm -pthread \
	    -o build/hairpin-acados
	@for lap in $(LAPS); do \
	    build/hairpin-acados drive $$lap --planner reference --speed 20 --plant dynamic || exit 1; \
	done
