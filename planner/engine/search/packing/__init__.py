"""Put beams into forms."""
