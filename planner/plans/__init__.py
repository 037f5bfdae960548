"""Plans: snapshots, solving, charts, sheets, release and the record of production."""
