"""Compares results with a deck's `expect` lines and with its stored output."""
