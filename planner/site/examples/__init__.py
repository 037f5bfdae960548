"""The example factories that a first visit offers."""
