"""Settings, URLs, accounts and the commands that run the application."""
