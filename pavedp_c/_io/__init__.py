"""Reads tables and scenario files."""
