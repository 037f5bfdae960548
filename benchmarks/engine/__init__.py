"""Compare planning methods: python -m benchmarks.engine [FOLDER]."""
