"""What every layer shares: the lock, Refusal, names, lengths, dates, history and view helpers."""
