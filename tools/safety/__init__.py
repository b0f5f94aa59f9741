"""Public safety tests, and seeded families of everyday encounters. See docs/safety.md."""
