"""What the factory has: forms (`inventory`), working days (`calendar`) and a yard (`leaving`)."""
