"""What the pages of every layer share."""
