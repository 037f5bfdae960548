from planner.site.cli import main

main()
