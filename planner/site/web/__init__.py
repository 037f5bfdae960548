"""What stands around every page: access rules, middleware, error pages and health."""
