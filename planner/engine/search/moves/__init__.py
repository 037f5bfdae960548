"""Turn a plan into a better one."""
