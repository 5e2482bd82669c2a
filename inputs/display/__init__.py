"""Showing values and messages in SI or in US customary units. What is stored is always in SI."""
