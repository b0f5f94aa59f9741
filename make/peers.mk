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
