"""Whole trips through a SUMO network, in SUMO's traffic. Run it as `python -m hairpin.sumo`."""
