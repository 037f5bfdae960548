"""Where and when beams are cast: forms, downtime and the working calendar."""
