"""Several people read and write one factory at once: python -m benchmarks.crowd

`__main__` starts the factory and counts the answers. Each `person` chooses what to do by a seed.
"""
