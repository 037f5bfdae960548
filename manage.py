#!/usr/bin/env python3
"""Castplan's commands, for an environment that already has its requirements."""

from planner.site.cli import main

if __name__ == "__main__":
    main()
