"""Results as tables, JSON, CSV, pictures and reports; and the files and terminals that they go to."""
