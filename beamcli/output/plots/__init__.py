"""Pictures. They are composed on a `Canvas`, which matplotlib then writes to a file, or braille to a terminal."""
