"""The search for cuts. `steps` is the way in, and docs/model.md explains it.

job          the steel list as numbered items and bins, and a packing of those as cuts
greedy       quick packings of any size
bar_mix      how many bars of each length could be enough: the bound
arc_flow     an exact model, for what diving can neither find nor rule out
remainders   among equals: little scrap, a small rack and few patterns
"""
