"""Checking what a caller passes.

``arguments`` refuses what cannot be used, and ``cautions`` warns of what may mislead.
``clusters`` reads labels, ``heaps`` finds placeholders, and ``rounding`` undoes the
rounding of printed numbers.
"""
