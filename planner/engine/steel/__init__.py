"""Cutting steel: a SteelList in, verified cuts out. `planner.engine.solver.cut` is the way in.

steel_list   what is to be cut, and the answer
verify       the rules that every answer must keep, and its figures
files        both as JSON
search/      finds the cuts, and loads OR-Tools
"""
