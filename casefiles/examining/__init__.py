"""Questioned pages against known ones: ranking writers, and weighing the evidence."""
